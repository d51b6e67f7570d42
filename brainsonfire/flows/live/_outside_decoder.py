"""Somebody else's decoder on the socket: its name, and the program that the game may start."""

import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from brainsonfire._base import ALL_SIGNALS_NOTE, counted
from brainsonfire.config import SocketSettings
from brainsonfire.errors import BofError
from brainsonfire.events import Hit
from brainsonfire.flows.live._supervisor import ChildProcess
from brainsonfire.inputs import SocketInput
from brainsonfire.protocol import DecoderMessage
from brainsonfire.steering import Lean

_UNNAMED = "unnamed"
_MOST_NAMES = 4  # in one song, so that no client can make the joint name grow without end


class OutsideDecoder(SocketInput):
    """A socket whose client is measured as a decoder.

    The game cannot know what that program listens to, so its play counts as using all signals.
    """

    def __init__(self, settings: SocketSettings) -> None:
        super().__init__(settings)
        self.signals, self.about = "all", ["An outside decoder", ALL_SIGNALS_NOTE]
        self.on_decision: Callable[[Hit, float, DecoderMessage], None] | None = None
        """Is told of each hit that the game takes, with its time of arrival and its message."""
        self.on_lean: Callable[[Lean], None] | None = None
        self._token = settings.token
        self._child: ChildProcess | None = None
        self._joins_before = 0
        self._last_name = ""
        self._senders: set[str] = set()  # the names of those who have played in this song
        self._decisions_ignored = 0

    @property
    def is_decoder(self) -> bool:
        return True

    @property
    def decoder_name(self) -> str:
        """Who has played this song so far. If several programs have, their names are joined."""
        return " + ".join(sorted(self._senders)) or self._last_name or _UNNAMED

    def start_program(self, command: Sequence[str], stream: str, session: Path | None) -> None:
        """Run the decoder until `close`. docs/protocol.md lists the placeholders and variables."""
        host, _, port = self.address.rpartition(":")
        folder = str(session.resolve()) if session else ""
        values = {
            "{address}": self.address,
            "{host}": host,
            "{port}": port,
            "{stream}": stream,
            "{session}": folder,
            "{python}": sys.executable,
        }
        filled = [re.sub(r"\{\w+\}", lambda m: values.get(m[0], m[0]), word) for word in command]
        environment = {
            "BOF_ADDRESS": self.address,
            "BOF_STREAM": stream,
            "BOF_SESSION": folder,
            "BOF_TOKEN": self._token,
        }
        self._child = ChildProcess(filled, environment=environment)

    def prepare(self) -> None:
        """Before a song, start the program again if it ended with the last one."""
        self._senders.clear()
        self._decisions_ignored = 0
        if self._child and self._child.status is not None and self._server.joins:
            self._joins_before = self._server.joins
            self._child.restart()

    def problem(self) -> str | None:
        if self._child:
            status, has_joined = self._child.status, self._server.joins > self._joins_before
            if status or (status == 0 and not has_joined):
                said = self._child.last_words
                raise BofError(f"The decoder's command stopped (status {status}). {said}".strip())
            if not has_joined:
                return "Starting the decoder."
        return super().problem()

    def received(self, arrival: float, message: DecoderMessage) -> None:
        self._last_name = message.get("name", "")
        self._decisions_ignored += self._in_song and message["event"] in ("left", "right")

    def hit_taken(self, hit: Hit, arrival: float, message: DecoderMessage) -> None:
        self._decisions_ignored -= self._in_song
        self._note_sender()
        if self.on_decision:
            self.on_decision(hit, arrival, message)

    def lean_taken(self, lean: Lean) -> None:
        self._note_sender()
        if self.on_lean:
            self.on_lean(lean)

    def _note_sender(self) -> None:
        if self._in_song and len(self._senders) < _MOST_NAMES:
            self._senders.add(self._last_name or _UNNAMED)

    def _note_signals(self, message: DecoderMessage) -> None:
        """Ignore a claim to use the brain alone, which cannot be checked."""

    def remarks(self) -> list[str]:
        if not self._decisions_ignored:
            return []
        return [
            f"The game ignored {counted(self._decisions_ignored, 'decision')}, for coming in a "
            f"flood or with an `age` outside 0 to {self.worst_delay:g} s (socket.worst_delay_ms)."
        ]

    def close(self) -> None:
        super().close()  # first, because a decoder usually ends by itself when the game has gone
        if self._child:
            self._child.close()
