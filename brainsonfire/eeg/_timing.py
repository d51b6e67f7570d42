"""Working out when each sample was taken, from jittery time stamps.

A time stamp can be late, as when samples are sent in bursts, but it cannot be early. So the true
times lie along the lower edge (the lower envelope) of the stamps, plotted against sample number.
Where the stamps are implausible, the arrival times are used to correct them.
"""

from __future__ import annotations

import math
from collections import deque
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from brainsonfire._base import Floats, Ints

# From stamp to arrival. Outside this range, the sender must be stamping by another clock.
_PLAUSIBLE_DELAY_SECONDS = (-0.05, 1.0)
_EDGE_SECONDS = 2.0  # the lower edge is the least delay within a window of this length
_LEAST_JUMP_SECONDS = 0.008  # a smaller step in the stamps is jitter, not a gap
_MEDIAN_POINTS = 5  # of the lower edge, so that two late windows in a row do not bend it
_MOST_RATE_ERROR = 0.01  # the share by which the true sampling rate may differ from the declared


class Tick(NamedTuple):
    """One row of a sample-to-clock table."""

    sample: int
    stamp: float
    arrival: float


def ticks_of_chunk(first: int, stamps: Floats, arrival: float, sfreq: float) -> list[Tick]:
    """The rows of the clock table for a chunk that starts at sample number `first`.

    They are its first, last and least delayed samples, and those on both sides of each jump.
    """
    lateness = stamps - np.arange(len(stamps)) / sfreq
    jumps = np.flatnonzero(np.abs(np.diff(lateness)) > _LEAST_JUMP_SECONDS)
    rows = sorted({0, int(np.argmin(lateness)), len(stamps) - 1, *jumps, *(jumps + 1)})
    return [Tick(first + int(row), float(stamps[row]), arrival) for row in rows]


def _plausible(delay_seconds: float) -> bool:
    return _PLAUSIBLE_DELAY_SECONDS[0] < delay_seconds < _PLAUSIBLE_DELAY_SECONDS[1]


class LiveClock:
    """Estimates a live stream's timing, causally, from the last two seconds of chunks.

    Sample number n was taken at the wall time `start + n / sfreq`.
    """

    def __init__(self, sfreq: float) -> None:
        self._sfreq = sfreq
        self._recent: deque[tuple[float, float]] = deque(maxlen=1024)
        self._count = 0
        self._offset = 0.0  # added to the stamps of a sender that uses a clock of its own
        self._doubted_at = math.inf
        self.start = 0.0
        """When the first sample would have been taken, at the declared rate."""

    def add(self, stamps: Floats, arrival: float) -> None:
        stamp = float(stamps[-1])
        delay = arrival - stamp - self._offset
        # Stamps that look too old may only mean that we are reading a backlog. So the sender's
        # clock is taken to be wrong only when that has lasted for a second.
        self._doubted_at = math.inf if _plausible(delay) else min(self._doubted_at, arrival)
        for_good = not self._count or delay < 0 or arrival - self._doubted_at > 1
        if (not _plausible(delay) and for_good) or (self._offset and delay < 0):
            self._offset = 0.0 if _plausible(arrival - stamp) else arrival - stamp
            self._recent.clear()
        self._count += len(stamps)
        elapsed = (self._count - 1) / self._sfreq
        self._recent.append((stamp + self._offset - elapsed, elapsed))
        while self._recent[0][1] < elapsed - _EDGE_SECONDS:
            self._recent.popleft()
        self.start = min(self._recent)[0]


class SampleClock:
    """A whole recording's map from wall time to sample, with its breaks."""

    def __init__(self, table: Floats, sfreq: float) -> None:
        """`table` has a row for each `Tick`, in order of sample."""
        sample, stamp, arrival = table.T
        self._sfreq = sfreq
        self._pieces: list[tuple[Floats, Floats]] = []
        starts = _jumps(sample, stamp - sample / sfreq, sfreq) if len(table) else []
        self.breaks = tuple(int(sample[row]) for row in starts)
        usual_delay = 0.0
        for first, end in pairwise([0, *starts, len(table)] if len(table) else []):
            rows = slice(first, end)
            # Only a chunk's last sample arrives as soon as it is taken.
            last_of_chunk = np.r_[np.diff(arrival[rows]) != 0, True]
            times, delays = stamp[rows], (arrival - stamp)[rows][last_of_chunk]
            least_delay = float(np.percentile(delays, 2))
            if _plausible(float(np.median(delays))):
                usual_delay = max(least_delay, 0.0)
            else:
                times = times + least_delay - usual_delay
            self._pieces.append(_lower_edge(sample[rows], times, sfreq))

    @property
    def lost_samples(self) -> int:
        """How many samples would have been taken during the gaps."""
        gaps = (after[1][0] - before[1][-1] for before, after in pairwise(self._pieces))
        return sum(max(0, round(gap * self._sfreq) - 1) for gap in gaps)

    def sample_near(self, wall: float) -> float | None:
        """Like `sample_at`, but a moment in a gap gives the sample at its nearer edge."""
        edges = [
            (abs(times[end] - wall), float(samples[end]))
            for samples, times in self._pieces
            for end in (0, -1)
        ]
        inside = self.sample_at(wall)
        return min(edges)[1] if inside is None and edges else inside

    def sample_at(self, wall: float) -> float | None:
        """The fractional sample, or None for a moment at which nothing was recorded."""
        half = 0.5 / self._sfreq
        for samples, times in self._pieces:
            if times[0] - half <= wall <= times[-1] + half:
                return float(np.interp(wall, times, samples))
        return None


def _jumps(sample: Floats, lateness: Floats, sfreq: float) -> list[int]:
    """The rows at which the lower edge steps up (a gap) or down (a clock set back), and stays."""
    reach = _EDGE_SECONDS * sfreq
    steps = np.diff(lateness)
    least = max(_LEAST_JUMP_SECONDS, 1.5 / sfreq)
    # Where stamps scatter, their lower edge is less sure too.
    least = max(least, 1.5 * float(np.median(np.abs(steps)))) if len(steps) else least
    burst = max(0.5, 2 * float(np.percentile(np.abs(steps), 98))) if len(steps) > 50 else 0.5
    drift = _MOST_RATE_ERROR * np.diff(sample) / sfreq
    found = [0]
    for row in (np.flatnonzero(np.abs(steps) > least + drift) + 1).tolist():
        first, end = np.searchsorted(sample, [sample[row] - reach, sample[row] + reach])
        before, after = (
            lateness[max(min(first, row - 1), found[-1]) : row],
            lateness[row : max(end, row + 1)],
        )
        step = steps[row - 1]
        if abs(step) > burst:
            found.append(row)
        elif sample[row] - sample[found[-1]] < reach / 4 or sample[-1] - sample[row] < reach / 4:
            continue  # too close to an end to tell a burst from a gap
        elif (
            step > 0 and after.min() - before.min() > least > lateness[row - 1] - before.min()
        ) or (step < 0 and before.min() - lateness[row] > least):
            found.append(row)
    return found[1:]


def _lower_edge(sample: Floats, times: Floats, sfreq: float) -> tuple[Floats, Floats]:
    """Fit a piecewise linear curve under the times. Returns its knots' samples and times."""
    ends = np.unique(sample[[0, -1]])
    bins = np.array_split(np.arange(len(sample)), max(1, int(np.ptp(ends) / sfreq / _EDGE_SECONDS)))
    period = 1 / sfreq
    for _ in range(2):  # the true rate first, then the edge at that rate
        late = times - sample * period
        lowest: Ints = np.array([rows[np.argmin(late[rows])] for rows in bins if len(rows)])
        if len(lowest) > 1:
            half = len(lowest) // 2
            rise, run = (v[lowest[half:]] - v[lowest[:-half]] for v in (late, sample))
            period += float(np.median(rise / np.maximum(run, 1)))
    edge = _running_median((times - sample * period)[lowest])
    knots = np.unique([*ends, *sample[lowest]])
    return knots, knots * period + np.interp(knots, sample[lowest], edge)


def _running_median(values: Floats) -> Floats:
    """The median around each value, with the values mirrored at both ends.

    SciPy's `median_filter` would do this, but in versions 1.15 to 1.17 it reads beyond the end of
    a short array, which gives wrong values or a crash.
    """
    mirrored = np.pad(values, _MEDIAN_POINTS // 2, mode="reflect")
    medians: Floats = np.median(sliding_window_view(mirrored, _MEDIAN_POINTS), axis=1)
    return medians
