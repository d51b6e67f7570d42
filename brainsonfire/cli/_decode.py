"""`bof decode`."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from brainsonfire._base import end_with_parent
from brainsonfire.cli._common import (
    AsChild,
    BoardOfFile,
    Network,
    Stream,
    Token,
    say,
    settings_for,
)
from brainsonfire.errors import BofError
from brainsonfire.flows import live, offline


def decode(
    session: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The session whose model to use: that of drum strokes, or else that of imagery.",
        ),
    ] = None,
    recipe: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="With imagery, decode imagined hands. Without --session, that uses the starting "
            "weights.",
        ),
    ] = None,
    connect: Annotated[
        str,
        typer.Option(
            metavar="HOST:PORT",
            help="Send the decisions to the game that listens here. Default: print them.",
        ),
    ] = "",
    file: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Decode this recording at full speed, in place of a live stream."
        ),
    ] = None,
    assist: Annotated[
        bool,
        typer.Option(
            "--assist",
            help="Use the times of the notes, which the game sends. It helps a weak signal.",
        ),
    ] = False,
    afresh: Annotated[
        bool,
        typer.Option(
            "--afresh",
            help="For a block that was played by EEG, use today's model and not the one that "
            "played it.",
        ),
    ] = False,
    board: BoardOfFile = None,
    stream: Stream = None,
    network: Network = False,
    token: Token = None,
    child: AsChild = False,
    await_model: Annotated[bool, typer.Option("--await-model", hidden=True)] = False,
) -> None:
    """Run the decoder alone, on live EEG or on a recording.

    It gives one line of JSON for each decision: left, right or none. For imagined hands it gives a
    lean eight times a second. You need not run it for `bof play`, which starts its own.
    """
    if child:
        end_with_parent()
    from brainsonfire.protocol import DecoderMessage, encode

    def print_at_once(message: DecoderMessage) -> None:
        sys.stdout.buffer.write(encode(message))
        sys.stdout.buffer.flush()

    if connect and file:
        raise BofError("--file runs faster than any song. To play a recording, use `bof stream`.")
    chosen = live.choose_model(session, recipe)
    if assist and chosen.is_imagery:
        raise BofError("The imagery decoder is never told of the notes. Leave out --assist.")
    settings = (
        settings_for(stream, network).changed("socket", token=token).changed("eeg", board=board)
    )
    try:
        if file:
            sys.stdout.buffer.writelines(
                map(encode, offline.decode_file(chosen, file, afresh, settings, say))
            )
            sys.stdout.flush()
        else:
            model = chosen if await_model else chosen.load()
            live.decode_live(model, connect or print_at_once, assist, settings, say, child)
    except ConnectionError:  # whoever read the messages has had enough; do not fail again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
