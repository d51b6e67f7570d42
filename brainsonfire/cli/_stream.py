"""`bof stream`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire.cli._common import Announce, BoardOfFile, say, settings_for
from brainsonfire.flows import live


def stream(
    recording: Annotated[
        Path,
        typer.Argument(metavar="RECORDING", help="A file in any format that `bof import` reads."),
    ],
    name: Annotated[str, typer.Option(metavar="NAME", help="The stream's name.")] = "Recording",
    speed: Annotated[
        float,
        typer.Option(
            min=0.1,
            max=1000,
            metavar="TIMES",
            help="How fast to play it, as a multiple of real time.",
        ),
    ] = 1.0,
    loop: Annotated[bool, typer.Option("--loop", help="Start again at the end.")] = False,
    wait: Annotated[
        bool,
        typer.Option(help="Wait until a program listens, which is the default, or start at once."),
    ] = True,
    board: BoardOfFile = None,
    network: Announce = False,
) -> None:
    """Publish a recording as if it were a live stream."""
    settings = settings_for(network=network).changed("eeg", board=board)
    live.stream_recording(recording, name, speed, loop, wait, settings, say)
    say("The recording has ended.")
