"""Detections against the true movements: the one rule by which the decoder is judged."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from statistics import median
from typing import NamedTuple

from brainsonfire.decoding.signal import busy_until
from brainsonfire.eeg import Movement
from brainsonfire.events import Lane


class OutcomeKind(StrEnum):
    """What came of one detection."""

    HIT = "hit"
    WRONG_HAND = "wrong hand"
    FALSE_ALARM = "false alarm"
    EXCUSED = "excused"
    """It fell where nobody knows whether the player was at rest."""


class Detection(NamedTuple):
    """A movement that was decoded. Times are seconds from the recording's first sample."""

    time: float
    """When the movement happened."""
    decided: float
    """The newest sample that had been used by then."""
    lane: Lane
    p: float = 1.0
    """The probability that it was a movement."""


@dataclass
class Outcome:
    """How detections compare with the true movements. Outcomes can be added up."""

    movements: int = 0
    minutes: float = 0.0
    """The time in which a false alarm could occur: all but long movements and spoilt stretches."""
    fates: list[OutcomeKind] = field(default_factory=list)
    """The same as `outcomes`, under the name that users' programs know."""
    errors: list[float] = field(default_factory=list)
    """Of each hit: seconds from the movement to the time reported."""
    delays: list[float] = field(default_factory=list)
    """Of each hit: seconds from the movement to the decision."""

    def __add__(self, other: Outcome) -> Outcome:
        return Outcome(*(a + b for a, b in zip(vars(self).values(), vars(other).values())))

    def __repr__(self) -> str:
        return (
            f"<Outcome: {self.hits} hits of {self.movements}, {self.wrong_hand} wrong hand, "
            f"{self.false_alarms_per_min:.1f} false alarms a minute>"
        )

    @property
    def outcomes(self) -> list[OutcomeKind]:
        """What came of each detection, in order of time."""
        return self.fates

    @property
    def hits(self) -> int:
        return self.outcomes.count(OutcomeKind.HIT)

    @property
    def wrong_hand(self) -> int:
        return self.outcomes.count(OutcomeKind.WRONG_HAND)

    @property
    def false_alarms(self) -> int:
        return self.outcomes.count(OutcomeKind.FALSE_ALARM)

    @property
    def hit_rate(self) -> float:
        return self.hits / max(self.movements, 1)

    @property
    def false_alarms_per_min(self) -> float:
        return self.false_alarms / max(self.minutes, 1e-9)

    @property
    def delay(self) -> float | None:
        """The median of `delays`."""
        return median(self.delays) if self.delays else None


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
        outcome = Outcome(len(self.trials), self._minutes)
        for (time, decided, lane, _), movement in self.match(detections):
            if movement is None:
                excused = any(first <= time <= last for first, last in self._excused)
                outcome.outcomes.append(OutcomeKind.EXCUSED if excused else OutcomeKind.FALSE_ALARM)
            elif movement.lane == lane:
                outcome.outcomes.append(OutcomeKind.HIT)
                outcome.errors.append(time - movement.time)
                outcome.delays.append(decided - movement.time)
            else:
                outcome.outcomes.append(OutcomeKind.WRONG_HAND)
        return outcome
