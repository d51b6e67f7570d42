"""The decoder of imagined hands: chunks in, eight leans a second out. It knows of no notes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from brainsonfire._base import Floats, Say
from brainsonfire.config import Signals
from brainsonfire.decoding.imagery._electrodes import where_in_words
from brainsonfire.decoding.imagery._model import ImageryModel
from brainsonfire.decoding.imagery._stream import FeatureStream
from brainsonfire.decoding.signal import why_no_head_model
from brainsonfire.eeg import Channel, Recording
from brainsonfire.steering import Lean

_SETTLING_SECONDS = 5.0
"""Before this, the running mean is little more than the present. Leans are sent all the same."""
_LARGEST_LEAN = 4.0
"""Log-odds of 98%. One second that goes beyond this must not outweigh the rest of its note."""
_MOST_NAMED = 4
"""Faulty electrodes in a message, which has to fit on one line of the screen."""


class LeanDecoder:
    def __init__(
        self,
        model: ImageryModel,
        sfreq: float,
        channels: Sequence[Channel],
        source: str,
        earlier: LeanDecoder | None = None,
    ) -> None:
        """After a break in the signal, pass the `earlier` decoder, and this need not settle."""
        self._model = model
        before = earlier._stream if earlier else None
        self._stream: FeatureStream = FeatureStream(
            sfreq, channels, source, model.artefacts, before
        )

    @property
    def model(self) -> ImageryModel:
        return self._model

    @model.setter
    def model(self, model: ImageryModel) -> None:
        if not np.array_equal(model.artefacts.patterns, self._model.artefacts.patterns):
            self._stream.set_artefacts(model.artefacts)
        self._model = model

    @property
    def samples_wanted(self) -> int:
        return self._stream.samples_wanted

    @property
    def state(self) -> Literal["settling", "ok", "poor"]:
        """While it is "poor", a side of the head has no working electrode, and every lean is 0."""
        if not (power := self._stream.power):
            return "poor"
        return "settling" if power.seconds < _SETTLING_SECONDS else "ok"

    @property
    def bad_channels(self) -> list[str]:
        return list(self._stream.faults)

    @property
    def problem(self) -> str | None:
        """What is wrong with the electrodes, and what follows from it."""
        faults = [f"{name} is {fault}" for name, fault in self._stream.faults.items()]
        listed = ", ".join(faults[:_MOST_NAMED])
        if len(faults) > _MOST_NAMED:
            listed += f", and {len(faults) - _MOST_NAMED} more"
        if sides := self._stream.missing_sides:
            return f"No working electrode over {where_in_words(sides)}: {listed}. Nothing steers."
        return f"Left out: {listed}." if faults else None

    @property
    def signals(self) -> Signals:
        """Whether the working electrodes are enough to hold the leans to the motor cortex."""
        return self._stream.signals

    @property
    def remarks(self) -> list[str]:
        """What the user should know of this cap."""
        if reason := why_no_head_model(self._stream.electrodes):
            return [
                f"This headset cannot be held to the brain: {reason}. "
                "The jaw, the neck or a shift of attention may steer too."
            ]
        return []

    def push(self, chunk: Floats) -> list[Lean]:
        """Take (samples, all channels). Times are seconds from the first sample."""
        return [Lean(time, self._present_lean()) for time in self._stream.push(chunk)]

    def _present_lean(self) -> float:
        if not (power := self._stream.power) or not power.has_window:
            return 0.0
        log_odds = float(self._model.log_odds(power.features()))
        return max(-_LARGEST_LEAN, min(log_odds, _LARGEST_LEAN))


def decode_leans(
    model: ImageryModel, recording: Recording, say: Say | None = None
) -> Iterator[Lean]:
    """Every lean, on the recording's own time. `say` hears once of each fault."""
    decoder: LeanDecoder | None = None
    told: set[str] = set()
    for start, stretch in recording.stretches():
        is_first = decoder is None
        decoder = LeanDecoder(model, stretch.sfreq, stretch.channels, recording.name, decoder)
        if say and is_first:
            for remark in decoder.remarks:
                say(remark)
        for chunk in _seconds_of(stretch):
            leans = [Lean(start + lean.time, lean.log_odds) for lean in decoder.push(chunk)]
            yield from leans
            news = {*decoder.bad_channels, *["a side"] * (decoder.state == "poor")} - told
            if say and news and leans:
                say(f"At {leans[-1].time:.0f} s: {decoder.problem}")
                told |= news


def _seconds_of(recording: Recording) -> Iterator[Floats]:
    """The signal in chunks of at most a second, so that no fault comes and goes inside one."""
    size = round(recording.sfreq)
    for chunk in recording.chunks():
        yield from (chunk[start : start + size] for start in range(0, len(chunk), size))
