"""A MIDI port that may be unplugged, and may come back under another number."""

from __future__ import annotations

import threading
from collections import deque
from contextlib import suppress
from typing import Any, NamedTuple

from brainsonfire._base import hushed, now
from brainsonfire.inputs._midi_client import MidiClient
from brainsonfire.inputs._port_names import are_indexed, find_port, lasting_name, without_index

_WATCH_SECONDS = 0.1  # how often to check whether the kit was unplugged, or is back
# Some kits send "active sensing" every 0.3 s or sooner, to say that they are on.
_SENSINGS_TO_TRUST = 3  # a stray one is no promise of more
_SILENT_SECONDS = 1.0  # three in a row are missing, so it is not just a busy machine

_IN_USE: set[str] = set()  # the ports that we have open, so that two players never share a kit


class Strike(NamedTuple):
    """A note-on message, with the wall time of its arrival."""

    stamp: float
    pitch: int
    velocity: int


def midi_system(output: bool = False) -> MidiClient:
    """A new client. Without MIDI it raises `BofError`, and ALSA's and JACK's words are hidden."""
    with hushed():
        return MidiClient(output)


class MidiPort:
    """Collects a MIDI input's strikes, and reopens the port after it was unplugged."""

    def __init__(self, wanted: str) -> None:
        self._system = midi_system()
        self._strikes: deque[Strike] = deque(maxlen=4096)
        self._sensings, self._heard_at = 0, now()
        ports = self._system.get_ports()
        self._full_name = find_port(ports, wanted, _IN_USE)
        self.name = lasting_name(self._full_name, ports)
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

    @property
    def has_fallen_silent(self) -> bool:
        """Whether a kit has stopped its active sensing: it is off, though its port remains."""
        return self._sensings >= _SENSINGS_TO_TRUST and now() - self._heard_at > _SILENT_SECONDS

    def strikes(self) -> list[Strike]:
        """The strikes since the last call."""
        return [self._strikes.popleft() for _ in range(len(self._strikes))]

    def _receive(self, message: Any) -> None:
        self._heard_at = now()
        self._sensings += message.type == "active_sensing"
        if message.type == "note_on" and message.velocity:  # velocity 0 is a note-off
            self._strikes.append(Strike(now(), message.note, message.velocity))

    def _watch(self) -> None:
        while not self._closed.wait(_WATCH_SECONDS):
            with suppress(Exception):  # a port can vanish in the middle of any call
                ports = self._system.get_ports()
                if self.plugged_in and self._full_name not in ports:
                    self._follow_or_let_go(ports)
                if not self.plugged_in:
                    self._reopen(self._system.get_ports())

    def _follow_or_let_go(self, ports: list[str]) -> None:
        """Our name has left the list. On Windows, that also happens when another device goes."""
        _IN_USE.discard(self._full_name)
        for port in ports if are_indexed(ports) else ():
            if without_index(port) == without_index(self._full_name) and port not in _IN_USE:
                self._full_name = port
                _IN_USE.add(port)
                return
        # Let go first, and only then ask for the kit again: JACK can stall for good if one client
        # joins at the moment when another leaves.
        self._port.close(unplugged=True)
        self.plugged_in = False

    def _reopen(self, ports: list[str]) -> None:
        """Only the same name will do. A similar one is another device."""
        for port in ports:
            if lasting_name(port, ports) == self.name and port not in _IN_USE:
                self._sensings = 0
                self._port = self._open(port)
                self._full_name, self.plugged_in = port, True
                _IN_USE.add(port)
                return

    def close(self) -> None:
        self._closed.set()
        self._watcher.join()
        if self.plugged_in:
            _IN_USE.discard(self._full_name)
        self.plugged_in = False
        self._port.close()
        self._system.close()
