"""`bof simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire._base import command_line
from brainsonfire.cli._common import (
    AsJson,
    Network,
    Strength,
    progress_bar,
    report,
    say,
    settings_for,
)
from brainsonfire.flows import live, offline


def simulate(
    session: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write a session here.")
    ] = None,
    player: Annotated[Strength, typer.Option(help="How clear the signal is.")] = Strength.TYPICAL,
    seed: Annotated[int, typer.Option(min=0, help="Which simulated person.")] = 0,
    day: Annotated[int, typer.Option(min=0, help="From 1, the cap has been put on again.")] = 0,
    glances: Annotated[bool, typer.Option("--glances", help="Look at each note's lane.")] = False,
    head_movement: Annotated[
        float, typer.Option(min=0, max=100, help="How much the head moves with a stroke. 0: still.")
    ] = 1,
    no_brain: Annotated[
        bool, typer.Option("--no-brain", help="The brain does not respond: a control.")
    ] = False,
    protocol: Annotated[
        str, typer.Option(help="The session's blocks: a name or a file.")
    ] = "study",
    rate: Annotated[float, typer.Option(min=100, max=16_384, help="Samples a second.")] = 2048,
    name: Annotated[str, typer.Option(help="The stream's name.")] = "BioSemi",
    seconds: Annotated[float, typer.Option(min=0, help="Stop streaming after this long.")] = 0,
    network: Network = False,
    as_json: AsJson = False,
) -> None:
    """Be a simulated amplifier on LSL, or write a whole simulated session."""
    from brainsonfire.simulation import SimulatedPerson

    who = SimulatedPerson(
        player, seed, day, glances, head_movement=head_movement, brain_responds=not no_brain
    )
    settings = settings_for(network=network)
    if session is None:
        live.simulate_stream(name, who, rate, seconds or float("inf"), settings, say)
        return
    with progress_bar() as progress:
        blocks = offline.simulate_session(session, protocol, who, rate, settings, progress)
    then = command_line("bof", "train", "--session", session)
    lines = [f"Wrote {len(blocks)} simulated blocks. Next: {then}"]
    report({"session": str(session), "blocks": blocks, "simulated": True}, lines, as_json)
