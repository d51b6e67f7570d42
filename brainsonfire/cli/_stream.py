"""`bof stream`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire.cli._common import BoardOfFile, Network, say, settings_for
from brainsonfire.flows import live


def stream(
    recording: Path,
    name: Annotated[str, typer.Option(help="The stream's name.")] = "Recording",
    speed: Annotated[float, typer.Option(min=0.1, max=1000, help="Times real time.")] = 1.0,
    loop: Annotated[bool, typer.Option("--loop", help="Start again at the end.")] = False,
    wait: Annotated[bool, typer.Option(help="Start only once something listens.")] = True,
    board: BoardOfFile = None,
    network: Network = False,
) -> None:
    """Publish a recording as a live LSL stream."""
    settings = settings_for(network=network).changed("eeg", board=board)
    live.stream_recording(recording, name, speed, loop, wait, settings, say)
    say("The recording has ended.")
