"""A MIDI port that may be unplugged, and may come back under another number."""

from __future__ import annotations

import re
import threading
from collections import deque
from contextlib import suppress
from typing import Any, NamedTuple

from brainsonfire._base import hushed, now
from brainsonfire.errors import BofError
from brainsonfire.inputs._midi_client import MidiClient

_WATCH_SECONDS = 0.1  # how often to check whether the kit was unplugged, or is back
# Linux adds "20:0"; Windows adds " 1", and "2- " in front.
_NUMBERING = re.compile(r"^\d+- | \d+:\d+$| \d+$")


_IN_USE: set[str] = set()  # the ports that we have open, so that two players never share a kit


class Strike(NamedTuple):
    """A note-on message, with the wall time of its arrival."""

    stamp: float
    pitch: int
    velocity: int


def lasting_name(port: str) -> str:
    """A port's name without the numbers that change from boot to boot."""
    return _NUMBERING.sub("", port).strip()


def is_same_port(stored: str, name: str) -> bool:
    """Whether `name` is the port that the settings have stored.

    The stored name is tried as it is too, because a number at its end may be part of the name.
    """
    return name.lower() in (stored.lower(), lasting_name(stored).lower())


def midi_system(output: bool = False) -> MidiClient:
    """A new client. Without MIDI it raises `BofError`, and ALSA's and JACK's words are hidden."""
    with hushed():
        return MidiClient(output)


def matching(ports: list[str], wanted: str) -> str | None:
    """The port that best matches `wanted`. With no name, the first that is not MIDI Through."""
    if not wanted:
        return next((port for port in ports if "through" not in port.lower()), None)
    same = [port for port in ports if is_same_port(wanted, lasting_name(port))]
    similar = [port for port in ports if wanted.lower() in port.lower()]
    return wanted if wanted in ports else next(iter(same + similar), None)


def find_port(ports: list[str], wanted: str) -> str:
    """Like `matching`, but raises `BofError` if there is no such port."""
    if port := matching(ports, wanted):
        return port
    named = f" named '{wanted}'" if wanted else ""
    raise BofError(
        f"No MIDI port{named} found (there is: {', '.join(ports) or 'none'}). "
        "Plug the kit in and switch it on, or choose with --midi-port NAME."
    )


class MidiPort:
    """Collects a MIDI input's strikes, and reopens the port after it was unplugged."""

    def __init__(self, wanted: str) -> None:
        self._system = midi_system()
        self._strikes: deque[Strike] = deque(maxlen=4096)
        self._full_name = find_port(self._free_ports(), wanted)
        self.name = lasting_name(self._full_name)
        self._port = self._open(self._full_name)
        _IN_USE.add(self._full_name)
        self.plugged_in = True
        self._closed = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def _open(self, port: str) -> MidiClient:
        client = MidiClient()
        client.open(port)
        client.listen(self._receive)
        return client

    def _free_ports(self) -> list[str]:
        return [port for port in self._system.get_ports() if port not in _IN_USE]

    def strikes(self) -> list[Strike]:
        """The strikes since the last call."""
        return [self._strikes.popleft() for _ in range(len(self._strikes))]

    def _receive(self, message: Any) -> None:
        if message.type == "note_on" and message.velocity:  # velocity 0 is a note-off
            self._strikes.append(Strike(now(), message.note, message.velocity))

    def _watch(self) -> None:
        while not self._closed.wait(_WATCH_SECONDS):
            with suppress(Exception):  # a port can vanish in the middle of any call
                if self.plugged_in and self._full_name not in self._system.get_ports():
                    # Close first, and only then ask for the kit again: JACK can stall for good if
                    # one client joins at the moment when another leaves.
                    self._port.close()
                    _IN_USE.discard(self._full_name)
                    self.plugged_in = False
                if not self.plugged_in and (port := matching(self._free_ports(), self.name)):
                    self._port = self._open(port)
                    self._full_name, self.plugged_in = port, True
                    _IN_USE.add(port)

    def close(self) -> None:
        self._closed.set()
        self._watcher.join()
        if self.plugged_in:
            _IN_USE.discard(self._full_name)
        self.plugged_in = False
        self._port.close()
        self._system.close()
