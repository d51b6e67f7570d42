"""Detections against the true movements: the one rule by which the decoder is judged."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from brainsonfire.decoding.signal import busy_until
from brainsonfire.eeg import Movement
from brainsonfire.events import Lane
from brainsonfire.outcome import Outcome, OutcomeKind


class Detection(NamedTuple):
    """A movement that was decoded. Times are seconds from the recording's first sample."""

    time: float
    """When the movement happened."""
    decided: float
    """The newest sample that had been used by then."""
    lane: Lane
    p: float = 1.0
    """The probability that it was a movement."""


class Truth:
    """The movements between `start` and `stop`, in seconds, to judge detections by."""

    def __init__(
        self, movements: Sequence[Movement], tolerance: float, start: float, stop: float
    ) -> None:
        self._tolerance = tolerance
        self.trials = sorted(m for m in movements if m.usable and start <= m.time <= stop)
        busy = []
        for movement in movements:
            margin = 0 if movement.usable else tolerance
            busy.append((movement.time - margin, busy_until(movement) + margin))
        at_the_edge = set(movements) - set(self.trials)
        self._excused = [(a, b) for a, b in busy if b > a]
        self._excused += [(m.time - tolerance, m.time + tolerance) for m in at_the_edge]
        seconds, reached = stop - start, start
        for first, last in sorted(busy):
            seconds -= max(0.0, min(last, stop) - max(first, reached))
            reached = max(reached, last)
        self._minutes = max(seconds, 0.0) / 60

    def match(self, detections: Iterable[Detection]) -> Iterator[tuple[Detection, Movement | None]]:
        """Each detection in order of time, with its movement if it has one.

        Pairs within the tolerance are made nearest first, whatever their hands. One missed stroke
        or one extra detection then leaves the pairs around it as they were.
        """
        found, times = sorted(detections), [movement.time for movement in self.trials]
        pairs = sorted(
            (abs(times[trial] - detection.time), index, trial)
            for index, detection in enumerate(found)
            for trial in range(
                bisect_left(times, detection.time - self._tolerance),
                bisect_right(times, detection.time + self._tolerance),
            )
        )
        partners: dict[int, Movement] = {}
        claimed: set[int] = set()
        for _, index, trial in pairs:
            if index not in partners and trial not in claimed:
                partners[index] = self.trials[trial]
                claimed.add(trial)
        return ((detection, partners.get(index)) for index, detection in enumerate(found))

    def outcome(self, detections: Iterable[Detection]) -> Outcome:
        kinds, errors, delays, false_alarm_times = [], [], [], []
        for (time, decided, lane, _), movement in self.match(detections):
            if movement is None and any(first <= time <= last for first, last in self._excused):
                kinds.append(OutcomeKind.EXCUSED)
            elif movement is None:
                kinds.append(OutcomeKind.FALSE_ALARM)
                false_alarm_times.append(time)
            elif movement.lane == lane:
                kinds.append(OutcomeKind.HIT)
                errors.append(time - movement.time)
                delays.append(decided - movement.time)
            else:
                kinds.append(OutcomeKind.WRONG_HAND)
        return Outcome(len(self.trials), self._minutes, kinds, errors, delays, false_alarm_times)
