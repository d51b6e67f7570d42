"""A stretch of EEG with the movements in it, wherever it came from."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.eeg._channels import Channel
from brainsonfire.events import Lane

_CHUNK_VALUES = 2**18  # small enough to stay in the processor's cache


class Movement(NamedTuple):
    time: float
    """Seconds from the first sample."""
    lane: Lane
    duration: float = 0.0
    """Seconds for which it goes on. A strike has none."""
    usable: bool = True
    """If not, it is neither a trial nor rest."""


@dataclass(frozen=True, kw_only=True)
class Recording:
    sfreq: float
    channels: tuple[Channel, ...]
    n_samples: int
    read: Callable[[int, int], Floats]
    """The samples from start to stop, as (samples, channels) in the channels' own units."""
    movements: tuple[Movement, ...] = ()
    breaks: tuple[int, ...] = ()
    """The samples that do not follow on from the one before."""
    name: str = ""

    @classmethod
    def of_array(cls, samples: Floats, sfreq: float, channels: Sequence[Channel]) -> Recording:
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
        size = _CHUNK_VALUES // len(self.channels)
        for start in range(0, self.n_samples, size):
            yield self.read(start, min(start + size, self.n_samples))

    def microvolts(self, columns: list[int]) -> Floats:
        """Some channels whole, as (samples, columns)."""
        scales = [self.channels[column].microvolts for column in columns]
        empty = np.empty((0, len(columns)))
        return np.concatenate([empty, *(chunk[:, columns] * scales for chunk in self.chunks())])

    def with_movements(
        self, movements: Iterable[Movement], spoilt: Iterable[tuple[float, float]] = ()
    ) -> Recording:
        """A spoilt stretch, from and to these seconds, holds neither trials nor rest."""
        spans = [(start, min(stop, self.seconds)) for start, stop in spoilt]
        checked = [
            m._replace(usable=False) if any(a <= m.time <= b for a, b in spans) else m
            for m in movements
        ]
        checked += [Movement(start, Lane.LEFT, stop - start, usable=False) for start, stop in spans]
        return replace(self, movements=tuple(sorted(checked)))

    def with_flat(self, labels: Sequence[str]) -> Recording:
        """With these channels at zero, which is how a decoder knows not to trust them."""
        if not labels:
            return self
        kept = np.array([channel.label not in labels for channel in self.channels])
        return replace(self, read=lambda start, stop: np.where(kept, self.read(start, stop), 0))

    def stretches(self) -> Iterator[tuple[float, Recording]]:
        """The parts between the breaks, each with the time at which it starts."""
        for first, end in pairwise([0, *self.breaks, self.n_samples]):
            yield first / self.sfreq, self.part(first, end)

    def part(self, first: int, end: int) -> Recording:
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
    """The same for recordings of the same signal."""
    count = recording.n_samples
    looks = (recording.read(at, min(at + 64, count)) for at in range(0, count, count // 16 + 1))
    return hashlib.sha256(b"%d" % count + b"".join(look.tobytes() for look in looks)).hexdigest()[
        :16
    ]


def distinct(recordings: Sequence[Recording], remarks: list[str]) -> list[Recording]:
    """Of recordings with the same signal, the last: a copy would be tested on its own twin."""
    by_signal: dict[str, Recording] = {}
    for recording in recordings:
        if earlier := by_signal.pop(key := fingerprint(recording), None):
            remarks.append(f"{earlier.name} is left out: {recording.name} has the same signal.")
        by_signal[key] = recording
    return list(by_signal.values())
