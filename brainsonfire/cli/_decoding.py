"""Joins a source of EEG, the decoder and the game's protocol."""

import sys
import threading
from bisect import bisect_left
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path

from brainsonfire._clock import now
from brainsonfire.cli._common import say
from brainsonfire.config import Settings
from brainsonfire.decoding._decoder import Decision, Decoder
from brainsonfire.decoding._model import Model
from brainsonfire.eeg._files import read_recording
from brainsonfire.eeg._inlet import Chunk, LslSource
from brainsonfire.eeg._timing import LiveClock
from brainsonfire.errors import BofError
from brainsonfire.protocol import GameConnection
from brainsonfire.protocol._messages import Message, encode, finite

_GAP_SECONDS = 0.4
_STALE_SECONDS = 0.5


def message_of(decision: Decision, origin: float, sent_at: float) -> Message:
    """`origin` is the first sample's time on the clock that `sent_at` is on."""
    time, p = origin + decision.time, decision.p
    if decision.lane is None:
        sides = {
            "p_left": round(p * (1 - decision.p_right), 3),
            "p_right": round(p * decision.p_right, 3),
        }
        return {"event": "none", "time": round(time, 5), "p": round(p, 3)} | sides
    return {
        "event": decision.lane,
        "age": round(sent_at - time, 5),
        "time": round(time, 5),
        "p": round(p, 3),
    }


def decode_file(model: Model, path: Path, settings: Settings) -> None:
    recording, _, remarks = read_recording(path, settings.eeg)
    for remark in remarks:
        say(remark)
    for start, stretch in recording.stretches():
        decoder = Decoder(model, stretch.sfreq, stretch.channels, str(path))
        for chunk in stretch.chunks():
            messages = (message_of(d, start, start + d.newest) for d in decoder.push(chunk))
            sys.stdout.buffer.write(b"".join(map(encode, messages)))
    sys.stdout.flush()


class _Listener:
    """What the game has said. It has a thread, so that the song's position is stamped at once."""

    def __init__(self) -> None:
        self.note_stamps: list[float] = []
        self.sensitivity = 0.0
        self.failure: Exception | None = None

    def listen(self, game: GameConnection) -> None:
        try:
            while True:
                for message in game.receive(1.0):
                    self._hear(message)
        except (ConnectionError, BofError) as error:
            self.failure = error

    def _hear(self, message: Message) -> None:
        if message["event"] == "sensitivity":
            self.sensitivity = finite(message.get("steps")) or 0.0
        elif message["event"] in ("song", "pause", "end"):
            start, notes = now() - (finite(message.get("position")) or 0.0), message.get("notes")
            times = map(finite, notes if isinstance(notes, list) else [])
            self.note_stamps = sorted(start + time for time in times if time is not None)


class LiveDecoding:
    def __init__(
        self, model: Model, source: LslSource, send: Callable[[Message], None], delay_seconds: float
    ) -> None:
        self._model, self._source, self._send, self._delay = model, source, send, delay_seconds
        self._last_stamp = 0.0
        self._said: str | None = None
        self.game = _Listener()
        self.assist = False
        self._start_afresh()

    def _start_afresh(self) -> None:
        source = self._source
        self._decoder = Decoder(
            self._model, source.sfreq, source.channels, f"The stream '{source.name}'"
        )
        self._clock = LiveClock(source.sfreq)

    def step(self) -> None:
        """Wait for the samples that complete a frame, and send what comes of them."""
        chunk = self._source.pull(self._decoder.samples_wanted)
        if (problem := self._source.problem()) != self._said:
            say(problem or "The stream is back.")
            self._said = problem
        if chunk:
            self._decode(chunk)
        else:
            self._send(
                {"event": "none", "p": 0, "signal": self._source.state, "detail": problem or ""}
            )

    def _decode(self, chunk: Chunk) -> None:
        if self._last_stamp and chunk.stamps[0] - self._last_stamp > _GAP_SECONDS:
            self._start_afresh()  # no window may span a gap
        self._last_stamp = chunk.stamps[-1]
        self._clock.add(chunk.stamps, chunk.arrival)
        decoder, origin = self._decoder, self._clock.start - self._delay
        decoder.sensitivity = self.game.sensitivity
        if self.assist:
            stamps = self.game.note_stamps
            first, end = (bisect_left(stamps, chunk.arrival + reach) for reach in (-2, 1))
            decoder.notes = [stamp - origin for stamp in stamps[first:end]]
        decisions = decoder.push(chunk.samples)
        # A decoder that has fallen behind keeps quiet about the past, and skips it.
        fresh = [d for d in decisions if now() - (self._clock.start + d.newest) < _STALE_SECONDS]
        if decisions and not fresh:
            self._source.skip_backlog()
            self._send({"event": "none", "p": 0, "signal": "behind"})
        for decision in fresh:
            message = message_of(decision, origin, now()) | (
                {"assisted": True} if self.assist else {}
            )
            if decision.lane:
                message["stream_time"] = round(decision.time, 5)
            else:
                message["signal"] = "ok" if decoder.usable else "poor"
                message["bad_channels"] = decoder.bad_channels
                message["trace"] = [round(value, 1) for value in decoder.trace]
            self._send(message)


def _print(message: Message) -> None:
    sys.stdout.buffer.write(encode(message))
    sys.stdout.buffer.flush()


def decode_live(
    model: Model, address: tuple[str, int] | None, assist: bool, settings: Settings
) -> None:
    with ExitStack() as stack:
        source = stack.enter_context(closing(LslSource(settings.eeg)))
        for remark in source.remarks:
            say(remark)
        send = _print
        live = LiveDecoding(
            model, source, lambda m: send(m), settings.eeg.amplifier_delay_ms / 1000
        )
        live.assist = assist
        if address:
            game = stack.enter_context(GameConnection(*address, settings.socket.token))
            send, listening = (
                game.send,
                threading.Thread(target=live.game.listen, args=[game], daemon=True),
            )
            listening.start()
        say(f"Decoding '{source.name}'. Ctrl-C stops.")
        try:
            while not live.game.failure:
                live.step()
        except ConnectionError:
            if not address:
                raise
            listening.join(1)  # the game may have said why
        raise live.game.failure or ConnectionError
