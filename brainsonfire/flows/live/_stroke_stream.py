"""The decoder of drum strokes on a live stream, and its messages."""

from bisect import bisect_left
from collections.abc import Iterator
from pathlib import Path
from time import sleep

from brainsonfire._base import ALL_SIGNALS_NOTE, Say, now
from brainsonfire.decoding import TOO_DIFFERENT, Decision, Decoder, FittedModel, load_model
from brainsonfire.decoding.signal import Alignment
from brainsonfire.eeg.lsl import Chunk, LslSource
from brainsonfire.flows.live._decoder_log import DecoderLog
from brainsonfire.flows.live._stream_decoder import GameState, StreamDecoder
from brainsonfire.protocol import DecoderMessage
from brainsonfire.sessions import MODEL

_STALE_SECONDS = 0.5
_YIELD_SECONDS = 0.0005  # the game is often woken on this very core, and should go first


def message_of(decision: Decision, origin: float, sent_at: float) -> DecoderMessage:
    """`origin` is the first sample's time on the clock that `sent_at` is on."""
    time, p = origin + decision.time, decision.p
    if decision.lane is None:
        return {
            "event": "none",
            "time": round(time, 5),
            "p": round(p, 3),
            "p_left": round(p * (1 - decision.p_right), 3),
            "p_right": round(p * decision.p_right, 3),
        }
    return {
        "event": decision.lane,
        "age": round(sent_at - time, 5),
        "time": round(time, 5),
        "p": round(p, 3),
    }


class StrokeStream(StreamDecoder):
    def __init__(
        self, model: FittedModel, source: LslSource, say: Say, delay_seconds: float, assist: bool
    ) -> None:
        super().__init__(source, say, delay_seconds)
        self._model, self._assist = model, assist
        self._log: DecoderLog | None = None
        self._has_same_channels = True
        """False from the arrival of a model of other electrodes, until its decoder has started."""
        self.start_afresh(keep_alignment=False)

    @property
    def samples_wanted(self) -> int:
        return self._decoder.samples_wanted

    def introduction(self) -> list[str]:
        return [f"{ALL_SIGNALS_NOTE}."] * (self._model.card.verdict.signals == "all")

    def start_afresh(self, keep_alignment: bool) -> None:
        source, is_kept = self._source, keep_alignment and self._has_same_channels
        self._first_alignment: Alignment | None = self._decoder.alignment if is_kept else None
        self._decoder: Decoder = Decoder(
            self._model, source.sfreq, source.channels, self._source_name, self._first_alignment
        )
        self._has_same_channels = True
        self._samples = 0
        self._notes: dict[float, float] = {}  # from a note's wall stamp to the stream's time

    def begin_song(self, session: Path, block: Path) -> bool:
        channels, self._model = self._model.card.eeg, load_model(session / MODEL)
        self._has_same_channels = self._model.card.eeg == channels
        self._log = DecoderLog(block, self._say)
        return True  # so that the song's decisions can be made again from its recording

    def decode(self, chunk: Chunk, start: float, game: GameState) -> Iterator[DecoderMessage]:
        decoder, origin = self._decoder, start - self._delay
        decoder.sensitivity = game.sensitivity
        if self._assist:
            stamps = game.note_stamps
            first, end = (bisect_left(stamps, chunk.arrival + reach) for reach in (-2, 1))
            self._notes = {s: self._notes.get(s, round(s - origin, 4)) for s in stamps[first:end]}
            decoder.notes = sorted(self._notes.values())
        if game.ended:
            self._log = None
        if self._log:
            if not self._samples:
                yield self._log.started(self._model, self._first_alignment, chunk.samples[0], start)
            yield from self._log.tuned(self._samples, decoder.sensitivity, decoder.notes)
        self._samples += len(chunk.samples)
        decisions = decoder.answer(chunk.samples)
        # A decoder that has fallen behind keeps quiet about the past, and skips it.
        fresh = [d for d in decisions if now() - (start + d.newest) < _STALE_SECONDS]
        if decisions and not fresh:
            self._source.skip_backlog()
            yield {"event": "none", "p": 0, "signal": "behind"}
        for decision in fresh:
            yield self._message(decision, origin)
        if decoder.behind:
            sleep(_YIELD_SECONDS)
            fit = decoder.fit
            decoder.catch_up()
            if fit != decoder.fit == "different":
                self._say(TOO_DIFFERENT)

    def _message(self, decision: Decision, origin: float) -> DecoderMessage:
        decoder, message = self._decoder, message_of(decision, origin, now())
        if self._assist:
            message["assisted"] = True
        message["signals"] = self._model.card.verdict.signals
        if decision.lane:
            message["stream_time"] = round(decision.time, 5)
        else:
            message["signal"] = "ok" if decoder.usable else "poor"
            if decoder.fit:
                message["alignment"] = decoder.fit
            message["bad_channels"] = decoder.bad_channels
            message["trace"] = [round(value, 1) for value in decoder.trace]
        return message
