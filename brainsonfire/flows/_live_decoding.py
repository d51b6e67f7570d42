"""Joins a source of EEG, the decoder and the game's protocol."""

import threading
from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from pathlib import Path

from threadpoolctl import threadpool_limits

from brainsonfire._base import Say, now
from brainsonfire.config import Settings
from brainsonfire.decoding import TOO_DIFFERENT, Decision, Decoder, FittedModel, decode_recording
from brainsonfire.decoding.signal import Alignment
from brainsonfire.eeg import LiveClock
from brainsonfire.eeg.files import read_recording
from brainsonfire.eeg.lsl import Chunk, LslSource
from brainsonfire.errors import BofError
from brainsonfire.protocol import GameConnection, Message, finite, parse_address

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


def decode_file(model: FittedModel, path: Path, settings: Settings, say: Say) -> Iterator[Message]:
    """The messages that a live stream of this recording would have given."""
    file = read_recording(path, settings.eeg)
    for remark in file.remarks:
        say(remark)
    with threadpool_limits(1):
        for decision in decode_recording(model, file.recording.with_flat(file.bad), say):
            yield message_of(decision, 0.0, decision.newest)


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
        self, model: FittedModel, source: LslSource, delay_seconds: float, assist: bool, say: Say
    ) -> None:
        self._model, self._source, self._say, self._delay = model, source, say, delay_seconds
        self._last_stamp = 0.0
        self._said: str | None = None
        self.game = _Listener()
        self.assist = assist
        self._start_afresh(None)

    def _start_afresh(self, alignment: Alignment | None) -> None:
        source = self._source
        self._decoder = Decoder(
            self._model, source.sfreq, source.channels, f"The stream '{source.name}'", alignment
        )
        self._clock = LiveClock(source.sfreq)

    def run(self, send: Callable[[Message], None]) -> None:
        self._say(f"Decoding '{self._source.name}'. Ctrl-C stops.")
        while not self.game.failure:
            for message in self._step():
                send(message)

    def _step(self) -> Iterator[Message]:
        """Wait for the samples that complete a frame, and give what comes of them."""
        chunk = self._source.pull(self._decoder.samples_wanted)
        if (problem := self._source.problem()) != self._said:
            self._say(problem or "The stream is back.")
            self._said = problem
        if chunk:
            yield from self._decode(chunk)
        else:
            yield {"event": "none", "p": 0, "signal": self._source.state, "detail": problem or ""}

    def _decode(self, chunk: Chunk) -> Iterator[Message]:
        if self._last_stamp and chunk.stamps[0] - self._last_stamp > _GAP_SECONDS:
            self._start_afresh(self._decoder.alignment)  # no window may span a gap
        self._last_stamp = chunk.stamps[-1]
        self._clock.add(chunk.stamps, chunk.arrival)
        decoder, origin = self._decoder, self._clock.start - self._delay
        decoder.sensitivity = self.game.sensitivity
        if self.assist:
            stamps = self.game.note_stamps
            first, end = (bisect_left(stamps, chunk.arrival + reach) for reach in (-2, 1))
            decoder.notes = [stamp - origin for stamp in stamps[first:end]]
        fit, decisions = decoder.fit, decoder.push(chunk.samples)
        if fit != decoder.fit == "different":
            self._say(TOO_DIFFERENT)
        # A decoder that has fallen behind keeps quiet about the past, and skips it.
        fresh = [d for d in decisions if now() - (self._clock.start + d.newest) < _STALE_SECONDS]
        if decisions and not fresh:
            self._source.skip_backlog()
            yield {"event": "none", "p": 0, "signal": "behind"}
        for decision in fresh:
            message = message_of(decision, origin, now()) | (
                {"assisted": True} if self.assist else {}
            )
            if decision.lane:
                message["stream_time"] = round(decision.time, 5)
            else:
                message["signal"] = "ok" if decoder.usable else "poor"
                if decoder.fit:
                    message["alignment"] = decoder.fit
                message["bad_channels"] = decoder.bad_channels
                message["trace"] = [round(value, 1) for value in decoder.trace]
            yield message


def decode_live(
    model: FittedModel,
    to: str | Callable[[Message], None],
    assist: bool,
    settings: Settings,
    say: Say,
) -> None:
    """Decode the stream into the game at HOST:PORT until that ends, or into a function for good."""
    address = parse_address(to) if isinstance(to, str) else None
    with threadpool_limits(1), closing(LslSource(settings.eeg)) as source:
        for remark in source.remarks:
            say(remark)
        live = LiveDecoding(model, source, settings.eeg.amplifier_delay_ms / 1000, assist, say)
        if address:
            with GameConnection(*address, settings.socket.token) as game:
                _play(live, game)
            say("The game has gone, so the decoder stops.")
        elif callable(to):
            live.run(to)


def _play(live: LiveDecoding, game: GameConnection) -> None:
    listening = threading.Thread(target=live.game.listen, args=[game], daemon=True)
    listening.start()
    with suppress(ConnectionError):
        live.run(game.send)
    listening.join(1)  # the game may have said why
    if isinstance(live.game.failure, BofError):
        raise live.game.failure
