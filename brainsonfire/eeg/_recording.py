"""A stretch of EEG with the movements in it, wherever it came from."""

from __future__ import annotations

import hashlib
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from pydantic import Field

from brainsonfire._base import Floats, Part
from brainsonfire.eeg._channels import Channel
from brainsonfire.events import Lane

_CHUNK_VALUES = 2**18  # small enough to stay in the processor's cache

_NUMBER = r"\s*[:=]?\s*(\d*[.,]?\d+)\s*(k?hz|s)?"
_HIGH_PASS = re.compile(r"\b(?:hpf?|high[- ]?pass)" + _NUMBER, re.IGNORECASE)
_LOW_PASS = re.compile(r"\b(?:lpf?|low[- ]?pass)" + _NUMBER, re.IGNORECASE)


class Processing(Part):
    """What a recording declares. The default is a signal of which nothing is declared."""

    highpass_hz: float = Field(default=0.0, ge=0)
    """Zero if there is none, as for the low-pass."""
    lowpass_hz: float = Field(default=0.0, ge=0)
    other_filters: tuple[str, ...] = ()
    """Those whose band could not be made out, in the file's own words."""
    rereferenced: bool = False
    projections: tuple[str, ...] = ()
    """The names of the projections that have been applied to the samples."""


class Movement(NamedTuple):
    """A stroke or a sustained movement in a recording."""

    time: float
    """Seconds from the first sample."""
    lane: Lane
    duration: float = 0.0
    """Seconds for which it goes on. A strike has none."""
    usable: bool = True
    """False marks a time that must be used neither as a trial nor as rest."""


@dataclass(frozen=True, kw_only=True)
class Recording:
    """A continuous multichannel signal with its movements. Samples are read only on demand."""

    sfreq: float
    channels: tuple[Channel, ...]
    n_samples: int
    read: Callable[[int, int], Floats]
    """The samples from start to stop, as (samples, channels) in the channels' own units."""
    movements: tuple[Movement, ...] = ()
    breaks: tuple[int, ...] = ()
    """The index of the first sample after each gap in the signal."""
    name: str = ""
    processing: Processing = field(default_factory=Processing)
    """The filters, reference and projections that its source declared."""

    @classmethod
    def of_array(cls, samples: Floats, sfreq: float, channels: Sequence[Channel]) -> Recording:
        """Wrap (samples, channels) that are in memory."""
        return cls(
            sfreq=sfreq,
            channels=tuple(channels),
            n_samples=len(samples),
            read=lambda start, stop: samples[start:stop],
        )

    @property
    def seconds(self) -> float:
        return self.n_samples / self.sfreq

    def chunks(self) -> Iterator[Floats]:
        """The whole signal in order, as (samples, channels) pieces of a convenient size."""
        size = _CHUNK_VALUES // len(self.channels)
        for start in range(0, self.n_samples, size):
            yield self.read(start, min(start + size, self.n_samples))

    def microvolts(self, columns: list[int]) -> Floats:
        """Read these channels from start to end, as (samples, columns) in microvolts."""
        scales = [self.channels[column].microvolts for column in columns]
        empty = np.empty((0, len(columns)))
        return np.concatenate([empty, *(chunk[:, columns] * scales for chunk in self.chunks())])

    def with_movements(
        self, movements: Iterable[Movement], spoilt: Iterable[tuple[float, float]] = ()
    ) -> Recording:
        """A copy with these movements in place of its own.

        `spoilt` lists bad segments as (start, stop) in seconds. Each is stored as an unusable
        movement, and the movements inside it become unusable too.
        """
        spans = [(start, min(stop, self.seconds)) for start, stop in spoilt]
        checked = [
            m._replace(usable=False) if any(a <= m.time <= b for a, b in spans) else m
            for m in movements
        ]
        checked += [Movement(start, Lane.LEFT, stop - start, usable=False) for start, stop in spans]
        return replace(self, movements=tuple(sorted(checked)))

    def with_flat(self, labels: Sequence[str]) -> Recording:
        """A copy with these channels set to zero, so that a decoder treats them as bad."""
        if not labels:
            return self
        kept = np.array([channel.label not in labels for channel in self.channels])
        return replace(self, read=lambda start, stop: np.where(kept, self.read(start, stop), 0))

    def stretches(self) -> Iterator[tuple[float, Recording]]:
        """The parts between the breaks, each with the time at which it starts."""
        for first, end in pairwise([0, *self.breaks, self.n_samples]):
            yield first / self.sfreq, self.part(first, end)

    def part(self, first: int, end: int) -> Recording:
        """The samples from `first` up to `end`, with movement times counted from `first`."""
        start, stop = first / self.sfreq, end / self.sfreq
        return replace(
            self,
            n_samples=end - first,
            read=lambda a, b: self.read(first + a, first + b),
            movements=tuple(
                movement._replace(time=movement.time - start)
                for movement in self.movements
                if start <= movement.time + movement.duration and movement.time < stop
            ),
            breaks=(),
        )


def fingerprint(recording: Recording) -> str:
    """A short hash of the length and of 16 excerpts, by which copies of a signal are recognised."""
    count = recording.n_samples
    excerpts = (recording.read(at, min(at + 64, count)) for at in range(0, count, count // 16 + 1))
    content = b"%d" % count + b"".join(excerpt.tobytes() for excerpt in excerpts)
    return hashlib.sha256(content).hexdigest()[:16]


def distinct(recordings: Sequence[Recording], remarks: list[str]) -> list[Recording]:
    """Keep only the last of any recordings with the same signal, and add a remark on the others.

    Otherwise a model could be tested on a copy of its own training data.
    """
    by_signal: dict[str, Recording] = {}
    for recording in recordings:
        if earlier := by_signal.pop(key := fingerprint(recording), None):
            remarks.append(f"{earlier.name} is left out: {recording.name} has the same signal.")
        by_signal[key] = recording
    return list(by_signal.values())


def stated_filters(texts: Iterable[str]) -> Processing:
    """The narrowest band among channels' texts such as EDF's `HP:0.1Hz LP:75Hz`."""
    text = "\n".join(texts)
    highs, lows = (
        [hz for found in pattern.findall(text) if (hz := _in_hertz(*found))]
        for pattern in (_HIGH_PASS, _LOW_PASS)
    )
    return Processing(highpass_hz=max(highs, default=0.0), lowpass_hz=min(lows, default=0.0))


def _in_hertz(number: str, unit: str) -> float:
    value = float(number.replace(",", "."))
    if unit.lower() == "s":  # a time constant
        return value and 1 / (math.tau * value)
    return 1000 * value if unit.lower() == "khz" else value
