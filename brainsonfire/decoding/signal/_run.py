"""A run: an unbroken stretch that has been through the front end, with its labels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.decoding.signal._alignment import Alignment, rhythm_covariance
from brainsonfire.decoding.signal._frontend import through_frontend
from brainsonfire.decoding.signal._resample import FRAME_RATE_HZ, SAMPLES_PER_FRAME
from brainsonfire.eeg import Movement, Recording
from brainsonfire.events import Lane

LEFT, RIGHT, REST = 0, 1, 2
SETTLE_SECONDS = 1.0
"""After a movement with a duration, the brain is not yet at rest."""


class Timing(NamedTuple):
    window: int
    """Frames behind each decision."""
    lag: int
    """Frames from a movement to the end of its window: the filters' delay and window_end_ms."""
    tolerance: float
    """Seconds within which a detection belongs to a movement."""


@dataclass(eq=False)
class Run:
    """An unbroken stretch, as the front end gives it."""

    fast: Floats
    """(samples, channels) in microvolts at 128 Hz, which is four samples a frame."""
    movements: Sequence[Movement]
    timing: Timing
    cache: dict[object, Floats] = field(default_factory=dict)
    """Fixed filters' outputs, which every fold shares."""
    eog: Floats | None = None
    """Where `fast` holds the EEG alone, the channels that watch the eyes."""
    block: int = 0
    """Which of a training's recordings it is from, counted from 0."""

    @cached_property
    def rhythms(self) -> Alignment:
        return rhythm_covariance(self.fast)

    @property
    def frames(self) -> int:
        return len(self.fast) // SAMPLES_PER_FRAME

    def frame_of(self, seconds: float) -> int:
        return round(seconds * FRAME_RATE_HZ) + self.timing.lag

    @cached_property
    def times(self) -> Floats:
        """The movement time that each frame's window stands for."""
        return (np.arange(self.frames) - self.timing.lag) / FRAME_RATE_HZ

    @cached_property
    def trials(self) -> list[Movement]:
        """The movements that have a whole window here."""
        first = self.timing.window - 1
        return [
            m for m in self.movements if m.usable and first <= self.frame_of(m.time) < self.frames
        ]

    @cached_property
    def ends(self) -> Ints:
        """The last frame of each trial's window."""
        return np.array([self.frame_of(trial.time) for trial in self.trials], int)

    @cached_property
    def hands(self) -> Ints:
        return np.array([RIGHT if trial.lane == Lane.RIGHT else LEFT for trial in self.trials], int)

    @cached_property
    def rest(self) -> Bools:
        """The frames at which a detection would be a false alarm."""
        rest = np.arange(self.frames) >= self.timing.window
        margin = self.timing.tolerance
        for movement in self.movements:
            span = movement.time - margin, max(movement.time + margin, busy_until(movement))
            rest[slice(*np.searchsorted(self.times, span))] = False
        return rest

    def with_eog_apart(self, n_eeg: int) -> Run:
        return replace(self, fast=self.fast[:, :n_eeg], eog=self.fast[:, n_eeg:], cache={})

    def cut(self, first: int, end: int) -> Run:
        start, stop = first / FRAME_RATE_HZ, end / FRAME_RATE_HZ
        return Run(
            self.fast[first * SAMPLES_PER_FRAME : end * SAMPLES_PER_FRAME],
            [
                movement._replace(time=movement.time - start)
                for movement in self.movements
                if busy_until(movement) > start - 1 and movement.time < stop + 1
            ],
            self.timing,
            block=self.block,
        )


Fold = tuple[Run, ...]


def busy_until(movement: Movement) -> float:
    return movement.time + (movement.duration + SETTLE_SECONDS if movement.duration else 0.0)


def runs_of(
    recording: Recording, channels: Sequence[str], timing: Timing, block: int = 0
) -> list[Run]:
    """A run for each unbroken stretch that holds a few windows, so that none spans a break."""
    runs = []
    for _, stretch in recording.stretches():
        if stretch.seconds * FRAME_RATE_HZ > 2 * timing.window:
            fast = through_frontend(stretch, channels).astype(np.float32)
            runs.append(Run(fast, stretch.movements, timing, block=block))
    return runs
