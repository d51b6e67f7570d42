"""`bof simulate`."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from brainsonfire._clock import now
from brainsonfire.cli._common import (
    AsJson,
    Network,
    Strength,
    progress_bar,
    report,
    say,
    settings_for,
)
from brainsonfire.errors import BofError
from brainsonfire.events import Hit

if TYPE_CHECKING:
    from brainsonfire.config import Settings


def simulate(
    session: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write a session here.")
    ] = None,
    player: Annotated[Strength, typer.Option(help="How clear the signal is.")] = Strength.TYPICAL,
    seed: Annotated[int, typer.Option(min=0, help="Which simulated person.")] = 0,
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
    settings = settings_for(network=network)
    if session is None:
        _publish(settings, player, seed, rate, name, seconds or float("inf"))
        return
    if session.exists() and (session.is_file() or any(session.iterdir())):
        raise BofError(f"{session} is there already, and is not overwritten. Choose a new folder.")
    from brainsonfire.cli._protocols import load_protocol, write_simulated
    from brainsonfire.sessions._session import writing

    plan = load_protocol(protocol)
    with writing(session, settings) as writer, progress_bar() as progress:
        write_simulated(writer, plan, player, seed, rate, progress)
    blocks = [step.condition for step in plan.steps()]
    lines = [f"Wrote {len(blocks)} simulated blocks. Next: bof train --session {session}"]
    report({"session": str(session), "blocks": blocks, "simulated": True}, lines, as_json)


def _publish(
    settings: "Settings", player: str, seed: int, rate: float, name: str, seconds: float
) -> None:
    from contextlib import closing

    from brainsonfire.charts._library import shipped_song
    from brainsonfire.eeg._amplifier import SimulatedAmplifier

    song = shipped_song("training")
    with closing(SimulatedAmplifier(name, settings.eeg, player, seed, rate)) as amplifier:
        say(f"Simulated EEG is on LSL as '{name}', drumming the training song. Ctrl-C stops.")
        end = now() + seconds
        while (start := now()) < end:
            notes = song.reshuffled(int(start)).notes
            amplifier.play([Hit(start + note.time, note.lane) for note in notes], "real")
            time.sleep(min(song.seconds, end - start))
