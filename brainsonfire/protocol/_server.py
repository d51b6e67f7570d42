"""The game's end of the socket. It runs in a thread, so that arrivals are stamped at once."""

from __future__ import annotations

import hmac
import ipaddress
import select
import socket
import threading
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field

from brainsonfire._base import now
from brainsonfire.errors import BofError
from brainsonfire.protocol._messages import (
    PROTOCOL_VERSION,
    DecoderMessage,
    GameMessage,
    NotOurProtocolError,
    Parser,
    clean_name,
    encode,
)

_MOST_CLIENTS = 8  # a game needs one; the rest is room for reconnecting and for onlookers
_READ_BYTES = 2048  # read from one client at a time, so that none holds up the others
# Reading is limited to ten times what a decoder sends. A client that sends more is made to wait.
_BYTES_PER_SECOND = 64 * 1024
_OUTBOX_BYTES = 2**20  # the most that is queued for a client that does not read
# A silent client counts as a player only after this long. By then a web browser has sent its HTTP
# request, and has been dropped.
_GRACE_SECONDS = 0.15
_TOKEN_SECONDS = 5.0  # a client that has not sent the token by then is refused


@dataclass
class _Client:
    """One connection. It is `trusted` once it has sent the token, or if none is needed."""

    trusted: bool
    since: float = field(default_factory=now)
    read_from: float = 0.0
    """The wall time before which it is not read again. This is what limits its rate."""
    outbox: bytes = b""
    parser: Parser[DecoderMessage] = field(default_factory=Parser)
    name: str = ""
    """What it called itself in a `hello`."""
    joined: bool = False
    """Whether it counts as a player, and gets the game's messages."""


class GameServer:
    """Listens for decoders, queues their messages, and sends them the game's."""

    def __init__(self, host: str, port: int, token: str) -> None:
        try:
            found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
            family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
            if not token and not ipaddress.ip_address(address[0]).is_loopback:
                raise BofError(f"Listening on {host} lets other machines in: add --token SECRET.")
            self._listener = socket.create_server(address, family=family)
        except (OSError, UnicodeError) as error:
            raise BofError(
                f"Cannot listen on {host}:{port}: {error}. Choose another --host or --port."
            ) from error
        self._listener.setblocking(False)
        self.port: int = self._listener.getsockname()[1]
        self.joins = 0
        """How many clients have been let in so far."""
        self._token = token
        self._clients: dict[socket.socket, _Client] = {}
        self._inbox: deque[tuple[float, DecoderMessage]] = deque(maxlen=512)
        self._lock = threading.Lock()
        self._open = True
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    @property
    def connected(self) -> bool:
        with self._lock:
            return any(client.joined for client in self._clients.values())

    def has_received(self, *events: str) -> bool:
        """Whether a message with one of these events is waiting to be received."""
        return any(message["event"] in events for _, message in self._inbox.copy())

    def receive(self) -> list[tuple[float, DecoderMessage]]:
        """The new messages, each with the wall time of its arrival.

        A message has a `name` only if its sender gave one in a `hello`, and then it is clean.
        """
        return [self._inbox.popleft() for _ in range(len(self._inbox))]

    def broadcast(self, message: GameMessage) -> None:
        """Send a message to every client, without ever blocking.

        A client that does not read misses messages, but may go on playing.
        """
        line = encode(message)
        with self._lock:
            for connection, client in self._clients.items():
                if client.joined and len(client.outbox) < _OUTBOX_BYTES:
                    client.outbox += line
                    _flush(connection, client)

    def close(self) -> None:
        self._open = False
        self._thread.join()
        for connection in [self._listener, *self._clients]:
            connection.close()

    def _serve(self) -> None:
        while self._open:
            listening = [
                sock for sock, client in self._clients.items() if client.read_from <= now()
            ]
            for ready in select.select([self._listener, *listening], [], [], 0.02)[0]:
                if ready is self._listener:
                    self._accept()
                elif ready in self._clients:
                    self._read(ready, self._clients[ready])
            for connection, client in list(self._clients.items()):
                if client.trusted and now() - client.since > _GRACE_SECONDS:
                    self._join(client)
                elif not client.trusted and now() - client.since > _TOKEN_SECONDS:
                    self._refuse(connection)
                with self._lock:
                    _flush(connection, client)

    def _accept(self) -> None:
        with suppress(OSError):
            connection, _ = self._listener.accept()
            if len(self._clients) >= _MOST_CLIENTS:
                strangers = [sock for sock, client in self._clients.items() if not client.trusted]
                if not strangers:
                    connection.close()
                    return
                self._drop(strangers[0])
            connection.setblocking(False)
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            hello = encode({"event": "hello", "protocol": PROTOCOL_VERSION})
            with self._lock:
                self._clients[connection] = _Client(trusted=not self._token, outbox=hello)

    def _read(self, connection: socket.socket, client: _Client) -> None:
        try:
            data = connection.recv(_READ_BYTES)
            arrival = now()
            messages = client.parser.feed(data or b"\n")  # a last line may lack its end
        except BlockingIOError:
            return
        except (OSError, NotOurProtocolError):
            return self._drop(connection)
        client.read_from = max(client.read_from, arrival - 0.1) + len(data) / _BYTES_PER_SECOND
        for message in messages:
            offered = str(message.get("token", "")).encode(errors="replace")
            if not client.trusted and not hmac.compare_digest(offered, self._token.encode()):
                return self._refuse(connection)
            client.trusted = True
            name = clean_name(message.pop("name", None))
            if name and message["event"] == "hello":
                client.name = name
            if client.name:
                message["name"] = client.name
            self._inbox.append((arrival, message))
            self._join(client)
        if not data:
            self._drop(connection)

    def _join(self, client: _Client) -> None:
        if not client.joined:
            client.joined = True
            self.joins += 1

    def _refuse(self, connection: socket.socket) -> None:
        with suppress(OSError):
            connection.send(encode({"event": "refused", "reason": "wrong or missing token"}))
        self._drop(connection)

    def _drop(self, connection: socket.socket) -> None:
        with self._lock:
            del self._clients[connection]
        connection.close()


def _flush(connection: socket.socket, client: _Client) -> None:
    if client.outbox:
        # Either the buffer is full or the client has gone. The next read tells which.
        with suppress(OSError):
            client.outbox = client.outbox[connection.send(client.outbox) :]
