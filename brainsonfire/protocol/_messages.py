"""One JSON object a line."""

import json
import math
import re
from typing import Any

from brainsonfire._base import limits

PROTOCOL_VERSION = 1
Message = dict[str, Any]
_ENCODER = json.JSONEncoder(allow_nan=False)
_HTTP_REQUEST = re.compile(rb"[A-Z]{3,10} \S+ HTTP/\d")


class NotOurProtocolError(Exception):
    """The other end speaks another protocol, such as HTTP, and must be disconnected."""


def encode(message: Message) -> bytes:
    return _ENCODER.encode(message).encode() + b"\n"


def finite(value: object) -> float | None:
    """A message's value as a float, or None if it is anything but a finite number."""
    if isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > 1e300:
        return None
    return float(value) if math.isfinite(value) else None


class Parser:
    """Messages from bytes, however those are split or joined. Malformed lines are skipped."""

    def __init__(self, limit_bytes: int = limits.LINE_BYTES) -> None:
        self._limit = limit_bytes
        self._unfinished = b""
        self._overlong = False
        self._first_line = True

    def feed(self, data: bytes) -> list[Message]:
        """Take the next bytes from the socket, and return the messages that they complete."""
        *lines, self._unfinished = (self._unfinished + data).split(b"\n")
        messages = []
        for line in lines:
            self._check(line)
            if not self._overlong and (message := _parse(line)):
                messages.append(message)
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


def _parse(line: bytes) -> Message | None:
    try:
        message = json.loads(line.decode("utf-8-sig"))
    except (ValueError, RecursionError):
        return None
    return message if isinstance(message, dict) and isinstance(message.get("event"), str) else None
