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
    session: Annotated[Path, typer.Option(metavar="DIR", help="The session whose model to use.")],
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

    It gives one line of JSON for each decision: left, right or none. You need not run it for `bof
    play --input eeg`, which starts its own.
    """
    if child:
        end_with_parent()
    from brainsonfire.decoding import load_model
    from brainsonfire.protocol import Message, encode
    from brainsonfire.sessions import MODEL

    def print_at_once(message: Message) -> None:
        sys.stdout.buffer.write(encode(message))
        sys.stdout.buffer.flush()

    if connect and file:
        raise BofError("--file runs faster than any song. To play a recording, use `bof stream`.")
    settings = (
        settings_for(stream, network).changed("socket", token=token).changed("eeg", board=board)
    )
    try:
        if file:
            sys.stdout.buffer.writelines(
                map(encode, offline.decode_file(session, file, afresh, settings, say))
            )
            sys.stdout.flush()
        else:
            path = session / MODEL
            model = path if await_model else load_model(path)
            live.decode_live(model, connect or print_at_once, assist, settings, say, child)
    except ConnectionError:  # whoever read the messages has had enough; do not fail again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
