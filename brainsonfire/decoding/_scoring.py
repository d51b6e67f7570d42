"""How continuous play is scored, and the threshold that meets a false-alarm budget."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from brainsonfire._arrays import Floats
from brainsonfire.decoding._detector import Gate, Peak, PeakFinder
from brainsonfire.decoding._resample import FRAME_RATE_HZ
from brainsonfire.decoding._runs import Run, busy_until
from brainsonfire.events import Lane

_HIGHER_STEPS = (0.25, 0.5, 0.75, 1.0, 1.5, 2.0)  # in spreads of the score at rest
_MARGIN_ERRORS = 1.4  # standard errors of a count


@dataclass
class Outcome:
    movements: int = 0
    hits: int = 0
    wrong_hand: int = 0
    minutes: float = 0.0
    """Open to false alarms: all but the time inside long movements."""
    false_alarms: list[float] = field(default_factory=list)
    """Their scores."""
    found: list[float] = field(default_factory=list)
    """The scores of detections that belong to a movement."""
    errors: list[float] = field(default_factory=list)
    """Of each hit: seconds from the movement to the time reported."""
    delays: list[float] = field(default_factory=list)
    """Of each hit: seconds from the movement to the decision."""

    def __add__(self, other: Outcome) -> Outcome:
        return Outcome(
            *(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values()))
        )

    @property
    def hit_rate(self) -> float:
        return self.hits / max(self.movements, 1)

    @property
    def false_alarms_per_min(self) -> float:
        return len(self.false_alarms) / max(self.minutes, 1e-9)


class ScoredRun:
    """A run with the scores of a model that has not seen it."""

    def __init__(self, run: Run, stages: Floats, refractory_seconds: float) -> None:
        self.run, self.stages, self.refractory = run, stages, refractory_seconds
        self.peaks = PeakFinder(run.timing, refractory_seconds).push(stages)
        busy = np.zeros(run.frames, bool)
        for movement in run.movements:
            margin = 0 if movement.usable else run.timing.tolerance
            span = movement.time - margin, busy_until(movement) + margin
            busy[slice(*np.searchsorted(run.times, span))] = True
        self._minutes = float(np.sum(~busy[run.timing.window :])) / FRAME_RATE_HZ / 60
        self._excused = busy.copy()
        for movement in set(run.movements) - set(run.trials):  # one at the run's very edge
            self._excused |= np.abs(run.times - movement.time) <= run.timing.tolerance

    def detections(self, threshold: float) -> list[Peak]:
        gate = Gate(self.refractory)
        return [peak for peak in self.peaks if gate.passes(peak, threshold)]

    def outcome(self, threshold: float) -> Outcome:
        run, tolerance = self.run, self.run.timing.tolerance
        outcome, unclaimed = Outcome(len(run.trials), minutes=self._minutes), list(run.trials)
        for peak in self.detections(threshold):
            index = bisect_left(unclaimed, peak.time - tolerance, key=lambda trial: trial.time)
            if index < len(unclaimed) and unclaimed[index].time <= peak.time + tolerance:
                trial = unclaimed.pop(index)
                outcome.found.append(peak.score)
                if (peak.hand > 0) == (trial.lane == Lane.RIGHT):
                    outcome.hits += 1
                    outcome.errors.append(peak.time - trial.time)
                    outcome.delays.append(peak.decided / FRAME_RATE_HZ - trial.time)
                else:
                    outcome.wrong_hand += 1
            elif not self._excused[run.frame_of(peak.time)]:
                outcome.false_alarms.append(peak.score)
        return outcome


def total(scored: Sequence[ScoredRun], threshold: float) -> Outcome:
    return sum((run.outcome(threshold) for run in scored), Outcome())


def threshold_for(scored: Sequence[ScoredRun], false_alarms_per_min: float) -> float:
    """The lowest threshold within the budget, unless a higher one clearly hits more as well.

    It does for a strong signal, whose rise would set the detector off before the movement.
    """
    lowest = _threshold_within(scored, false_alarms_per_min)
    base = total(scored, lowest)
    hits = {lowest + step: total(scored, lowest + step).hits for step in _HIGHER_STEPS}
    best = max(hits, key=hits.__getitem__)
    return best if hits[best] >= base.hits + max(3, 0.02 * base.movements) else lowest


def _threshold_within(scored: Sequence[ScoredRun], false_alarms_per_min: float) -> float:
    """The k-th highest false alarm, where k is a little under what the budget allows.

    False alarms come in clusters and a count of a few is unsure, so aiming at the budget itself
    overshoots it, by up to twofold on short recordings. The margin shrinks as the data grows.
    """
    threshold = -np.inf
    for _ in range(2):  # again, as peaks far below the threshold no longer block or claim anything
        outcome = total(scored, threshold - 1)
        scores = np.sort(outcome.false_alarms)[::-1]
        allowed = max(false_alarms_per_min * outcome.minutes, 1e-9)
        rank = allowed * np.exp(-_MARGIN_ERRORS / np.sqrt(allowed))
        if rank > len(scores):
            return float(max(threshold - 1, min([*scores, *outcome.found], default=0.0)))
        threshold = float(np.interp(rank, np.arange(len(scores) + 1), np.r_[scores[0] + 1, scores]))
    return threshold
