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
    SessionFolder,
    Stream,
    Token,
    say,
    settings_for,
)
from brainsonfire.errors import BofError
from brainsonfire.flows import live, offline


def decode(
    session: SessionFolder,
    connect: Annotated[str, typer.Option(metavar="HOST:PORT", help="The game to send to.")] = "",
    file: Annotated[Path | None, typer.Option(help="Decode a recording, at full speed.")] = None,
    assist: Annotated[bool, typer.Option("--assist", help="Use the song's note times.")] = False,
    afresh: Annotated[
        bool, typer.Option("--afresh", help="Decode a played block with today's model.")
    ] = False,
    board: BoardOfFile = None,
    stream: Stream = None,
    network: Network = False,
    token: Token = None,
    child: AsChild = False,
    await_model: Annotated[bool, typer.Option("--await-model", hidden=True)] = False,
) -> None:
    """Turn EEG into left, right and none. Without --connect, print the messages."""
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
