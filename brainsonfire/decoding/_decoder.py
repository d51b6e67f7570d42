"""The decoder itself: chunks in, one decision a frame out. Files and streams both go through it."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from brainsonfire._base import Floats, Say
from brainsonfire.decoding._model import FittedModel, SignalChain
from brainsonfire.decoding.signal import (
    FRAME_RATE_HZ,
    Alignment,
    Fit,
    Frontend,
    Gate,
    Peak,
    PeakFinder,
)
from brainsonfire.eeg import Channel, Recording
from brainsonfire.events import Lane

ASSIST_REACH_SECONDS = 0.11
"""With timing assist, less evidence will do this near a note. It never knows the note's lane."""
_SENSITIVITY_STEP = 0.15  # of the score's spread at rest
_TRACED = ("C3", "Cz", "C4")


TOO_DIFFERENT = (
    "The signal is too different from training's to rely on. Check that this is the player's own "
    "model, and the cap's place and reference; or calibrate again."
)


class Decision(NamedTuple):
    """Times are seconds from the first sample."""

    lane: Lane | None
    time: float
    """When the movement happened. With no movement, it is the same as `newest`."""
    newest: float
    """The time of the newest sample that was used."""
    p: float
    """The probability that there was a movement."""
    p_right: float
    """The probability that a movement, if there was one, was the right hand's."""
    assisted: bool = False


class Decoder:
    def __init__(
        self,
        model: FittedModel,
        sfreq: float,
        channels: Sequence[Channel],
        source: str,
        earlier: Alignment | None = None,
    ) -> None:
        """Pass the last decoder's `alignment` as `earlier`, and this one need not settle anew."""
        self._card = card = model.card
        self._sfreq = sfreq
        self._frontend = Frontend.of_channels(sfreq, channels, card.eeg + card.eog, source)
        self._chain = SignalChain(model.baseline, model.scorer, earlier)
        self._finder = PeakFinder(card.timing, card.refractory_seconds)
        self._gate = Gate(card.refractory_seconds)
        self._frames = 0
        traced = [card.eeg.index(name) for name in _TRACED if name in card.eeg]
        self._traced = traced or list(range(min(3, len(card.eeg))))
        self.trace: list[float] = []
        """The newest microvolts over the motor cortex."""
        self.sensitivity = 0.0
        """Steps by which the threshold is lowered."""
        self.notes: Sequence[float] = ()
        """With timing assist, when notes fall, in order."""

    @property
    def samples_wanted(self) -> int:
        return self._frontend.resampler.samples_until_frame

    @property
    def bad_channels(self) -> list[str]:
        return [self._card.eeg[index] for index in self._chain.guard.bad.nonzero()[0]]

    @property
    def usable(self) -> bool:
        return self._chain.guard.usable

    @property
    def alignment(self) -> Alignment | None:
        aligner = self._chain.guard.aligner
        return aligner.state if aligner else None

    @property
    def fit(self) -> Fit | None:
        """How the signal fits the model. None if the model does not align."""
        aligner = self._chain.guard.aligner
        return aligner.fit if aligner else None

    def push(self, chunk: Floats) -> list[Decision]:
        decisions = self.answer(chunk)
        self.catch_up()
        return decisions

    @property
    def behind(self) -> bool:
        return self._chain.guard.behind

    def catch_up(self) -> None:
        self._chain.guard.catch_up()

    def answer(self, chunk: Floats) -> list[Decision]:
        """Like `push`, but the checks of the channels wait for `catch_up`, so it answers sooner."""
        fast = self._frontend.push(chunk)
        if not len(fast):
            return []
        stages = self._chain.push(fast)
        newest_row = fast[-1, : len(self._card.eeg)].tolist()
        average = sum(newest_row) / len(newest_row)
        self.trace = [newest_row[index] - average for index in self._traced]
        peaks = {peak.decided: peak for peak in self._finder.push(stages)}
        decisions = []
        for frame, (score, hand, *_) in enumerate(stages.tolist(), self._frames):
            newest = int(frame * self._sfreq / FRAME_RATE_HZ) / self._sfreq
            event = self._event(peaks[frame], newest) if frame in peaks else None
            decisions.append(
                event or Decision(None, newest, newest, *self._confidence(score, hand))
            )
        self._frames += len(stages)
        return decisions

    def _event(self, peak: Peak, newest: float) -> Decision | None:
        plain = threshold = self._card.threshold - self.sensitivity * _SENSITIVITY_STEP
        if self._is_near_a_note(peak.time):
            # More sensitivity does not lower this one further: that would be autoplay.
            threshold = min(
                plain, self._card.assisted_threshold + max(0, plain - self._card.threshold)
            )
        if not self._gate.passes(peak, threshold):
            return None
        confidence = self._confidence(peak.score, peak.hand)
        return Decision(peak.lane, peak.time, newest, *confidence, assisted=peak.score < plain)

    def _is_near_a_note(self, time: float) -> bool:
        index = bisect_left(self.notes, time - ASSIST_REACH_SECONDS)
        return index < len(self.notes) and self.notes[index] <= time + ASSIST_REACH_SECONDS

    def _confidence(self, score: float, hand: float) -> tuple[float, float]:
        slope, intercept = self._card.confidence
        return (1 + math.tanh((slope * score + intercept) / 2)) / 2, (1 + math.tanh(hand / 2)) / 2


def decode_recording(
    model: FittedModel, recording: Recording, say: Say | None = None
) -> Iterator[Decision]:
    """Every frame's decision, on the recording's own time. No window spans a break."""
    alignment = None
    for start, stretch in recording.stretches():
        decoder = Decoder(model, stretch.sfreq, stretch.channels, recording.name, alignment)
        for chunk in stretch.chunks():
            for decision in decoder.push(chunk):
                yield decision._replace(time=start + decision.time, newest=start + decision.newest)
            if say and decoder.fit == "different":
                say(TOO_DIFFERENT)
                say = None  # once is enough
        alignment = decoder.alignment
