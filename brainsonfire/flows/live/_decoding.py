"""Joins a source of EEG, the decoder and the game's protocol."""

import threading
from bisect import bisect_left
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from time import sleep

import numpy as np
from threadpoolctl import threadpool_limits

from brainsonfire._base import ALL_SIGNALS_NOTE, Say, now
from brainsonfire.config import Settings
from brainsonfire.decoding import (
    TOO_DIFFERENT,
    Decision,
    Decoder,
    FittedModel,
    load_model,
)
from brainsonfire.decoding.signal import Alignment
from brainsonfire.eeg import LiveClock
from brainsonfire.eeg.lsl import Chunk, LslSource
from brainsonfire.errors import BofError
from brainsonfire.flows.live._decoder_log import DecoderLog
from brainsonfire.protocol import GameConnection, Message, finite, parse_address
from brainsonfire.sessions import MODEL

_STALE_SECONDS = 0.5
_YIELD_SECONDS = 0.0005  # the game is often woken on this very core, and should go first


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


class _GameState:
    """What the game has said. It has a thread, so that the song's position is stamped at once."""

    def __init__(self) -> None:
        self.note_stamps: list[float] = []
        self.sensitivity = 0.0
        self.ended = False
        self.orders: deque[Message] = deque(maxlen=1)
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
        elif message["event"] == "begin":
            self.ended = False
            self.orders.append(message)
        elif message["event"] in ("song", "pause", "end"):
            self.ended |= message["event"] == "end"
            start, notes = now() - (finite(message.get("position")) or 0.0), message.get("notes")
            times = map(finite, notes if isinstance(notes, list) else [])
            self.note_stamps = sorted(start + time for time in times if time is not None)


class LiveDecoding:
    def __init__(
        self,
        model: FittedModel,
        source: LslSource,
        say: Say,
        *,
        delay_seconds: float,
        assist: bool,
        is_child: bool,
    ) -> None:
        self._model, self._source, self._say, self._delay = model, source, say, delay_seconds
        self._last_stamp = 0.0
        self._said: str | None = None
        self.game = _GameState()
        self.assist = assist
        self._is_child = is_child
        """Only the game that started this process may name files for it to read and write."""
        self._log: DecoderLog | None = None
        self._start_afresh(None)

    def _start_afresh(self, alignment: Alignment | None) -> None:
        source = self._source
        self._decoder = Decoder(
            self._model, source.sfreq, source.channels, f"The stream '{source.name}'", alignment
        )
        self._signals = self._model.card.verdict.signals
        self._clock = LiveClock(source.sfreq)
        self._samples = 0
        self._notes: dict[float, float] = {}  # from a note's wall stamp to the stream's time

    def run(self, send: Callable[[Message], None]) -> None:
        self._say(f"Decoding '{self._source.name}'. Ctrl-C stops.")
        if self._signals == "all":
            self._say(f"{ALL_SIGNALS_NOTE}.")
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

    def _follow(self, chunk: Chunk) -> Iterator[Message]:
        """Place the chunk in time. A gap, or the start of a recorded song, takes a new decoder."""
        step = chunk.stamps[0] - (self._last_stamp or chunk.stamps[0])
        afresh = step > self._source.gap_seconds
        alignment = self._decoder.alignment
        if self._is_child and self.game.orders:
            order, channels = self.game.orders.pop(), self._model.card.eeg
            self._model = load_model(Path(order["session"]) / MODEL)
            self._log, afresh = DecoderLog(Path(order["block"]), self._say), True
            alignment = alignment if self._model.card.eeg == channels else None
        elif self._log and self.game.ended:
            self._log = None
        if afresh:
            self._start_afresh(alignment)
        self._last_stamp = chunk.stamps[-1]
        self._clock.add(chunk.stamps, chunk.arrival)
        if afresh and self._log:
            yield self._log.started(self._model, alignment, chunk.samples[0], self._clock.start)

    def _decode(self, chunk: Chunk) -> Iterator[Message]:
        samples = np.asarray(chunk.samples, np.float32)  # as they are recorded
        yield from self._follow(chunk)
        decoder, origin = self._decoder, self._clock.start - self._delay
        decoder.sensitivity = self.game.sensitivity
        if self.assist:
            stamps = self.game.note_stamps
            first, end = (bisect_left(stamps, chunk.arrival + reach) for reach in (-2, 1))
            self._notes = {s: self._notes.get(s, round(s - origin, 4)) for s in stamps[first:end]}
            decoder.notes = sorted(self._notes.values())
        if self._log:
            yield from self._log.tuned(self._samples, decoder.sensitivity, decoder.notes)
        self._samples += len(samples)
        decisions = decoder.answer(samples)
        # A decoder that has fallen behind keeps quiet about the past, and skips it.
        fresh = [d for d in decisions if now() - (self._clock.start + d.newest) < _STALE_SECONDS]
        if decisions and not fresh:
            self._source.skip_backlog()
            yield {"event": "none", "p": 0, "signal": "behind"}
        for decision in fresh:
            message = message_of(decision, origin, now()) | (
                {"assisted": True} if self.assist else {}
            )
            message["signals"] = self._signals
            if decision.lane:
                message["stream_time"] = round(decision.time, 5)
            else:
                message["signal"] = "ok" if decoder.usable else "poor"
                if decoder.fit:
                    message["alignment"] = decoder.fit
                message["bad_channels"] = decoder.bad_channels
                message["trace"] = [round(value, 1) for value in decoder.trace]
            yield message
        if decoder.behind:
            sleep(_YIELD_SECONDS)
            fit = decoder.fit
            decoder.catch_up()
            if fit != decoder.fit == "different":
                self._say(TOO_DIFFERENT)


def decode_live(
    model: FittedModel | Path,
    to: str | Callable[[Message], None],
    assist: bool,
    settings: Settings,
    say: Say,
    child: bool = False,
) -> None:
    """Decode the stream into the game at HOST:PORT until that ends, or into a function for good.

    A path is that of a model which is still being trained.
    """
    address = parse_address(to) if isinstance(to, str) else None
    with threadpool_limits(1), closing(LslSource(settings.eeg)) as source:
        if address and (late := source.too_late()):
            raise BofError(late)
        for remark in source.remarks:
            say(remark)
        while isinstance(model, Path):
            source.pull(round(source.sfreq / 50))  # the time passes, and no backlog builds up
            model = load_model(model) if model.exists() else model
        delay = settings.eeg.amplifier_delay_ms / 1000
        live = LiveDecoding(model, source, say, delay_seconds=delay, assist=assist, is_child=child)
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
