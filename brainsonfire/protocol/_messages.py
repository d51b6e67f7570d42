"""The messages of docs/protocol.md, and their form on the socket: one JSON object a line."""

import json
import math
import re
from collections.abc import Mapping
from typing import Any, Generic, Literal, Required, TypedDict, TypeVar, cast

from brainsonfire._base import limits
from brainsonfire.config import Signals

PROTOCOL_VERSION = 1
_MOST_NAME_LETTERS = 60  # enough for a name and a version, and fits a table's cell
_ENCODER = json.JSONEncoder(allow_nan=False)
_HTTP_REQUEST = re.compile(rb"[A-Z]{3,10} \S+ HTTP/\d")


class DecoderMessage(TypedDict, total=False):
    """What a decoder sends to the game. docs/protocol.md explains each key.

    Another program may send anything under these keys, so a reader checks each value that it uses.
    """

    event: Required[str]
    token: str
    name: str
    # A decision, or a lean
    age: float
    time: float
    stream_time: float
    p: float
    p_left: float
    p_right: float
    lean: float
    # What kind of play this is
    assisted: bool
    simulated: bool
    signals: Signals
    # The state of the EEG
    signal: str
    detail: str
    alignment: str
    bad_channels: list[str]
    trace: list[float]
    # The internal events `decoder` and `tuning`
    state: str
    checksum: int
    sample: int
    sensitivity: float
    notes: list[float]


class GameMessage(TypedDict, total=False):
    """What the game sends to a decoder."""

    event: Required[
        Literal["hello", "song", "pause", "end", "sensitivity", "refused", "begin", "restart"]
    ]
    protocol: int
    position: float
    notes: list[float]
    seconds: list[float]
    steps: int
    reason: str
    # The internal event `begin`
    session: str
    block: str


_Message = TypeVar("_Message", DecoderMessage, GameMessage)


class NotOurProtocolError(Exception):
    """The other end speaks another protocol, such as HTTP, and must be disconnected."""


def encode(message: Mapping[str, object]) -> bytes:
    return _ENCODER.encode(message).encode() + b"\n"


def finite(value: object) -> float | None:
    """A message's value as a float, or None if it is anything but a finite number."""
    if isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > 1e300:
        return None
    return float(value) if math.isfinite(value) else None


def clean_name(value: object) -> str:
    """A decoder's name as one short line, without control characters. Empty if it is no text."""
    if not isinstance(value, str):
        return ""
    printable = "".join(letter if letter.isprintable() else " " for letter in value)
    return " ".join(printable.split())[:_MOST_NAME_LETTERS].strip()


class Parser(Generic[_Message]):
    """Messages from bytes, however those are split or joined. Malformed lines are skipped."""

    def __init__(self, limit_bytes: int = limits.LINE_BYTES) -> None:
        self._limit = limit_bytes
        self._unfinished = b""
        self._overlong = False
        self._first_line = True

    def feed(self, data: bytes) -> list[_Message]:
        """Take the next bytes from the socket, and return the messages that they complete."""
        *lines, self._unfinished = (self._unfinished + data).split(b"\n")
        messages = []
        for line in lines:
            self._check(line)
            if not self._overlong and (message := _parse(line)):
                messages.append(cast(_Message, message))
            self._overlong = self._first_line = False
        if len(self._unfinished) > self._limit:
            self._check(self._unfinished)
            self._unfinished = b""
        return messages

    def _check(self, line: bytes) -> None:
        self._overlong |= len(line) > self._limit
        # A web page can post to this port, and its body could pass for a message.
        if self._first_line and (self._overlong or _HTTP_REQUEST.match(line)):
            raise NotOurProtocolError


def _parse(line: bytes) -> dict[str, Any] | None:
    try:
        message = json.loads(line.decode("utf-8-sig"))
    except (ValueError, RecursionError):
        return None
    return message if isinstance(message, dict) and isinstance(message.get("event"), str) else None
