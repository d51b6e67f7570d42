"""A decoder's end of the socket."""

import select
import socket
from typing import Self

from brainsonfire.errors import BofError
from brainsonfire.protocol._messages import (
    DecoderMessage,
    GameMessage,
    NotOurProtocolError,
    Parser,
    encode,
)

_TIMEOUT_SECONDS = 5.0  # for connecting, and for sending to a game that does not read
_SONG_MESSAGE_BYTES = 2**20  # a `song` message lists every note, so it is far longer than others


class GameConnection:
    """Sends events to a running game, and reads what it says.

    `name` is what a recording calls this decoder.
    `send` and `receive` raise `ConnectionError` once the game has gone.
    """

    def __init__(self, host: str, port: int, token: str = "", name: str = "") -> None:
        try:
            self._socket = socket.create_connection((host, port), _TIMEOUT_SECONDS)
        except OSError as error:
            raise BofError(
                f"No game answers at {host}:{port} ({error.strerror or error}). "
                "Start `bof play --input socket` first."
            ) from error
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._parser = Parser[GameMessage](_SONG_MESSAGE_BYTES)
        hello: DecoderMessage = {"event": "hello"}
        if token:
            hello["token"] = token
        if name:
            hello["name"] = name
        self.send(hello)

    def send(self, message: DecoderMessage) -> None:
        try:
            self._socket.sendall(encode(message))
        except OSError as error:
            raise ConnectionError("the game has gone") from error

    def receive(self, timeout_seconds: float = 0.0) -> list[GameMessage]:
        """The messages that have arrived. If there are none, wait up to this long for some."""
        try:
            if not select.select([self._socket], [], [], timeout_seconds)[0]:
                return []
            data = self._socket.recv(2**16)
            messages = self._parser.feed(data)
        except (OSError, ValueError, NotOurProtocolError) as error:
            raise ConnectionError("the game has gone") from error
        if not data:
            raise ConnectionError("the game has gone")
        if any(message["event"] == "refused" for message in messages):
            raise BofError("The game refused the connection. Give the same --token as the game's.")
        return messages

    def close(self) -> None:
        self._socket.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def parse_address(address: str) -> tuple[str, int]:
    """Split `HOST:PORT`. Without a host, it is this machine."""
    host, _, port = address.rpartition(":")
    if not (port.isdecimal() and int(port) < 2**16):
        raise BofError(f"The game's address is HOST:PORT, as in 127.0.0.1:7420, not '{address}'.")
    return host.strip("[]") or "127.0.0.1", int(port)
