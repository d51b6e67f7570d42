"""Hits and leans from any program that speaks the socket protocol."""

from collections import deque

from brainsonfire._base import ALL_SIGNALS_NOTE, limits, now
from brainsonfire.config import SocketSettings
from brainsonfire.events import Hit, InputKind, Lane
from brainsonfire.inputs._input import Cue, DecoderView, Input
from brainsonfire.protocol import DecoderMessage, GameMessage, GameServer, finite
from brainsonfire.steering import Lean

_HEARTBEAT_SECONDS = 0.8  # a decoder that is silent for longer is taken to have stopped
_MOST_SENSITIVITY = 8  # steps up or down
_SIGNAL_PROBLEMS = ("waiting", "stalled", "changed")
_LEANS_PER_SECOND = 128  # more is a flood; the imagery decoder sends 8
_EARLIEST_AGE_SECONDS = -0.05  # a sender's rounding may put a moment just after its message


class SocketInput(Input):
    """Listens for a decoder's messages, turns them into hits, and tells it about the song."""

    name: str = InputKind.SOCKET
    lean_patience = 1.2

    def __init__(self, settings: SocketSettings) -> None:
        self._server = GameServer(settings.host, settings.port, settings.token)
        self.address = f"{settings.host}:{self._server.port}"
        self.worst_delay = settings.worst_delay_ms / 1000
        self._cue: Cue | None = None
        self._in_song = False
        self._greeted = 0
        self._heard_at = 0.0
        self._hit_arrivals: deque[float] = deque(maxlen=limits.HITS_PER_SECOND)
        self._lean_arrivals: deque[float] = deque(maxlen=_LEANS_PER_SECOND)
        self._leans: deque[Lean] = deque(maxlen=10 * _LEANS_PER_SECOND)  # nobody may ask for them

    def poll(self) -> list[Hit]:
        if self._greeted != self._server.joins:  # a newcomer has missed what the others were told
            self._greeted = self._server.joins
            self._greet()
        hits = []
        for arrival, message in self._server.receive():
            self._heard_at = arrival
            self.received(arrival, message)
            self.assisted |= message.get("assisted") is True
            self.simulated |= message.get("simulated") is True
            self._note_signals(message)
            if message["event"] == "none":
                self._watch(message)
            elif message["event"] in ("left", "right"):
                stamp = self._stamp(arrival, message, self._hit_arrivals, self.worst_delay)
                if stamp is not None:
                    hits.append(Hit(stamp, Lane(message["event"])))
                    self.hit_taken(hits[-1], arrival, message)
            if (lean := finite(message.get("lean"))) is not None:
                oldest = self.worst_delay + self.lean_patience
                stamp = self._stamp(arrival, message, self._lean_arrivals, oldest)
                if stamp is not None:
                    self._leans.append(Lean(stamp, max(-limits.LEAN, min(limits.LEAN, lean))))
                    self.lean_taken(self._leans[-1])
        return hits

    def _stamp(
        self, arrival: float, message: DecoderMessage, arrivals: deque[float], oldest: float
    ) -> float | None:
        """The wall time that a message speaks of. None if its age is over `oldest`, or in a flood.

        `arrivals` holds those of the latest messages of its kind, as many as a second may have.
        """
        age = finite(message.get("age", 0))
        flooding = len(arrivals) == arrivals.maxlen and arrival < arrivals[0] + 1
        if age is None or not _EARLIEST_AGE_SECONDS <= age <= oldest or flooding:
            return None
        arrivals.append(arrival)
        return arrival - max(age, 0)

    def poll_leans(self) -> list[Lean]:
        leans = list(self._leans)
        self._leans.clear()
        return leans

    def received(self, arrival: float, message: DecoderMessage) -> None:
        """Called with every message and the wall time of its arrival, for subclasses."""

    def hit_taken(self, hit: Hit, arrival: float, message: DecoderMessage) -> None:
        """Called after `received` if the message gave a hit, for subclasses."""

    def lean_taken(self, lean: Lean) -> None:
        """Called after `received` if the message gave a lean, for subclasses."""

    def _note_signals(self, message: DecoderMessage) -> None:
        """Note which signals the decoder uses. Once it says `all`, that holds for the song."""
        settled = self._in_song and self.signals == "all"
        if message.get("signals") in ("brain", "all") and not settled:
            self.signals = message["signals"]
            self.about = ["The decoder's model", ALL_SIGNALS_NOTE] if self.signals == "all" else []

    def has_hit(self) -> bool:
        return self.decoder is not None and self._server.has_received("left", "right")

    def _greet(self) -> None:
        """Send the song's position and the sensitivity, which a new client does not know."""
        self._send_song()
        if self.decoder and self.decoder.sensitivity:
            self.nudge_sensitivity(0)

    def _watch(self, message: DecoderMessage) -> None:
        """Update the decoder's panel from a `none` message, if that reports on the signal."""
        if "signal" not in message:
            return
        view = self.decoder = self.decoder or DecoderView()
        view.signal = str(message["signal"])[:20]
        view.alignment = str(message.get("alignment", ""))[:20]
        view.detail = str(message.get("detail", ""))[:400]
        view.left, view.right = (
            min(1.0, max(0.0, finite(message.get(key)) or 0.0)) for key in ("p_left", "p_right")
        )
        bad, trace = message.get("bad_channels"), message.get("trace")
        view.bad_channels = [str(name)[:12] for name in bad[:64]] if isinstance(bad, list) else []
        if isinstance(trace, list):
            view.trace.append([finite(value) or 0.0 for value in trace[:3]])

    def problem(self) -> str | None:
        if not self._server.joins:
            return f"Waiting for a program to connect to {self.address}."
        # A simple client may disconnect between hits. The song waits only for a decoder that has
        # reported on its signal.
        if self.decoder is None:
            return None
        if not self._server.connected or now() - self._heard_at > _HEARTBEAT_SECONDS:
            return "The decoder has gone quiet. The song goes on when it is back."
        if self.decoder.signal in _SIGNAL_PROBLEMS:
            return self.decoder.detail or "Waiting for EEG."
        if self.decoder.signal == "settling" and not self._cue:  # it never stops a running song
            return self.decoder.detail or "Settling in. Sit still for a moment."
        return None

    def notice(self) -> str | None:
        return None if self._server.connected else f"Nothing is connected to {self.address}"

    def nudge_sensitivity(self, steps: int) -> None:
        if view := self.decoder:
            view.sensitivity = max(
                -_MOST_SENSITIVITY, min(_MOST_SENSITIVITY, view.sensitivity + steps)
            )
            self._server.broadcast({"event": "sensitivity", "steps": view.sensitivity})

    def song_started(self, cue: Cue) -> None:
        self._in_song = True
        self._cue, self._greeted = cue, self._server.joins
        self._greet()

    def _send_song(self) -> None:
        if cue := self._cue:
            position = cue.position + now() - cue.stamp_of(cue.position)
            times = sorted({note.time for note in cue.notes})  # a chord would give its lanes away
            message: GameMessage = {"event": "song", "position": round(position, 4), "notes": times}
            if self.name == InputKind.IMAGERY:  # this decoder knows nothing of the notes
                message["notes"] = []
            elif cue.long_notes:
                seconds = {note.time: note.seconds for note in cue.long_notes}
                message["seconds"] = [seconds.get(time, 0) for time in times]
            self._server.broadcast(message)

    def song_paused(self) -> None:
        self._cue = None
        self._server.broadcast({"event": "pause"})

    def song_ended(self) -> None:
        self._cue, self._in_song = None, False
        self._server.broadcast({"event": "end"})

    def close(self) -> None:
        self._server.close()
