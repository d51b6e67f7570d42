"""The decoder of imagined hands on a live stream, and its messages."""

from collections.abc import Iterator
from pathlib import Path

from brainsonfire._base import Say, now
from brainsonfire.decoding.imagery import ImageryModel, LeanDecoder, load_imagery_model
from brainsonfire.eeg.lsl import Chunk, LslSource
from brainsonfire.flows.live._stream_decoder import GameState, StreamDecoder
from brainsonfire.protocol import DecoderMessage
from brainsonfire.sessions import IMAGERY_MODEL
from brainsonfire.steering import Lean


def lean_message(lean: Lean, origin: float, sent_at: float) -> DecoderMessage:
    """`origin` is the first sample's time on the clock that `sent_at` is on."""
    time = origin + lean.time
    return {
        "event": "none",
        "lean": round(lean.log_odds, 4),
        "time": round(time, 5),
        "age": round(sent_at - time, 5),
        "stream_time": round(lean.time, 5),
    }


class LeanStream(StreamDecoder):
    """It takes nothing from the game but a new model, and so knows nothing of the notes.

    If it falls behind, it catches up and skips nothing. Each lean says its age, so it counts for
    the note during which it was measured, or for none.
    """

    def __init__(
        self, model: ImageryModel, source: LslSource, say: Say, delay_seconds: float
    ) -> None:
        super().__init__(source, say, delay_seconds)
        self._model = model
        self._said_problem: str | None = None
        self.start_afresh(keep_alignment=False)

    @property
    def samples_wanted(self) -> int:
        return self._decoder.samples_wanted

    def introduction(self) -> list[str]:
        return list(self._decoder.remarks)

    def start_afresh(self, keep_alignment: bool) -> None:
        source, earlier = self._source, self._decoder if keep_alignment else None
        self._decoder: LeanDecoder = LeanDecoder(
            self._model, source.sfreq, source.channels, self._source_name, earlier
        )

    def begin_song(self, session: Path, block: Path) -> bool:
        self._model = self._decoder.model = load_imagery_model(session / IMAGERY_MODEL)
        return False  # the block stores the leans themselves

    def decode(self, chunk: Chunk, start: float, game: GameState) -> Iterator[DecoderMessage]:
        decoder = self._decoder
        for lean in decoder.push(chunk.samples):
            yield self._with_signal(lean_message(lean, start - self._delay, now()))
        if (problem := decoder.problem) != self._said_problem:
            self._say(problem or "All electrodes work again.")
            self._said_problem = problem

    def without_samples(self) -> DecoderMessage:
        heartbeat = super().without_samples()
        # Between two bursts of a healthy stream, what the decoder last found still holds.
        return self._with_signal(heartbeat) if heartbeat["signal"] == "ok" else heartbeat

    def _with_signal(self, message: DecoderMessage) -> DecoderMessage:
        decoder = self._decoder
        return message | {
            "signal": decoder.state,
            "detail": decoder.problem or "",
            "signals": decoder.signals,
            "bad_channels": decoder.bad_channels,
        }
