"""`bof simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire._base import command_line, counted
from brainsonfire.cli._common import (
    Announce,
    AsJson,
    Strength,
    progress_bar,
    report,
    say,
    settings_for,
)
from brainsonfire.errors import BofError
from brainsonfire.flows import live, offline


def simulate(
    session: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Write a whole session into this new folder, and do not stream."
        ),
    ] = None,
    imagery: Annotated[
        bool,
        typer.Option(
            "--imagery", help="Let the player imagine a hand in long notes, and not drum."
        ),
    ] = False,
    player: Annotated[
        Strength,
        typer.Option(
            metavar="STRENGTH", help="How clear the brain's signal is: weak, typical or strong."
        ),
    ] = Strength.TYPICAL,
    seed: Annotated[
        int,
        typer.Option(
            min=0, metavar="N", help="Which person to simulate. Each number is another person."
        ),
    ] = 0,
    day: Annotated[
        int,
        typer.Option(
            min=0,
            metavar="N",
            help="Simulate a later day, from 1 on, when the cap sits a little differently.",
        ),
    ] = 0,
    glances: Annotated[
        bool, typer.Option("--glances", help="Let the eyes look at each note's lane.")
    ] = False,
    head_movement: Annotated[
        float,
        typer.Option(
            min=0,
            max=100,
            metavar="TIMES",
            help="How much the head moves with a stroke, as a multiple of the usual. 0 keeps it "
            "still.",
        ),
    ] = 1,
    no_brain: Annotated[
        bool,
        typer.Option(
            "--no-brain", help="Leave out the brain's response to the notes, as a control."
        ),
    ] = False,
    protocol: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Which blocks to write: quick (2 songs), default (6), study (13), online, toes,"
            " imagery, or a file of your own. Default: study.",
        ),
    ] = None,
    rate: Annotated[
        float,
        typer.Option(
            min=100,
            max=16_384,
            metavar="HZ",
            help="The sampling rate. A lower one makes smaller files.",
        ),
    ] = 2048,
    name: Annotated[str, typer.Option(metavar="NAME", help="The stream's name.")] = "BioSemi",
    seconds: Annotated[
        float,
        typer.Option(
            min=0, metavar="SECONDS", help="Stop after this long. Default: run until Ctrl-C."
        ),
    ] = 0,
    network: Announce = False,
    as_json: AsJson = False,
) -> None:
    """Simulate a player's EEG, as a session or as a live stream.

    With --session, it writes recordings to train on. Without, it stands in for an amplifier on LSL.
    """
    from brainsonfire.simulation import SimulatedPerson

    if imagery and protocol:
        raise BofError("--imagery writes three blocks of long notes. Leave --protocol out.")
    protocol = None if imagery else protocol or "study"
    who = SimulatedPerson(
        player, seed, day, glances, head_movement=head_movement, brain_responds=not no_brain
    )
    settings = settings_for(network=network)
    if session is None:
        live.simulate_stream(name, who, rate, seconds or float("inf"), settings, say, imagery)
        return
    with progress_bar("Simulating") as progress:
        blocks = offline.simulate_session(session, protocol, who, rate, settings, progress, say)
    if protocol and "real" not in blocks:
        imagery = any(step.input == "imagery" for step in offline.load_protocol(protocol).blocks)
    then = command_line("bof", "train", "--session", session, *["--recipe", "imagery"] * imagery)
    lines = [f"Wrote {counted(len(blocks), 'simulated block')} into {session}.", f"Next: {then}"]
    report({"session": str(session), "blocks": blocks, "simulated": True}, lines, as_json)
