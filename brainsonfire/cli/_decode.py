"""`bof decode`."""

import os
import sys
import threading
from pathlib import Path
from typing import Annotated

import typer

from brainsonfire.cli._common import Network, SessionFolder, Stream, Token, say, settings_for
from brainsonfire.errors import BofError


def decode(
    session: SessionFolder,
    connect: Annotated[str, typer.Option(metavar="HOST:PORT", help="The game to send to.")] = "",
    file: Annotated[Path | None, typer.Option(help="Decode a recording, at full speed.")] = None,
    assist: Annotated[bool, typer.Option("--assist", help="Use the song's note times.")] = False,
    stream: Stream = None,
    network: Network = False,
    token: Token = None,
    child: Annotated[bool, typer.Option("--child", hidden=True)] = False,
) -> None:
    """Turn EEG into left, right and none. Without --connect, print the messages."""
    if child:
        threading.Thread(target=_end_with_parent, daemon=True).start()
    from threadpoolctl import threadpool_limits

    from brainsonfire.cli._decoding import decode_file, decode_live
    from brainsonfire.decoding._model import Model
    from brainsonfire.sessions._session import MODEL

    settings = settings_for(stream, network).changed("socket", token=token)
    host, _, port = connect.rpartition(":")
    if connect and not (port.isdecimal() and int(port) < 2**16):
        raise BofError(f"--connect takes HOST:PORT, as in 127.0.0.1:7420, not '{connect}'.")
    if connect and file:
        raise BofError("--file runs faster than any song. To play a recording, use `bof stream`.")
    model = Model.load(session / MODEL)
    game = (host.strip("[]") or "127.0.0.1", int(port)) if connect else None
    try:
        with threadpool_limits(1):
            if file:
                decode_file(model, file, settings)
            else:
                decode_live(model, game, assist, settings)
    except ConnectionError:
        if game:
            say("The game has gone, so the decoder stops.")
        else:  # whoever read the messages has had enough; do not fail again when flushing
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _end_with_parent() -> None:
    # On Windows, a thread that waits on standard input holds up the loading of libraries.
    descriptor = os.dup(sys.stdin.fileno())
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    os.read(descriptor, 1)
    os._exit(0)
