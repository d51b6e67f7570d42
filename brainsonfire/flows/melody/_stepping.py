"""When the evidence is enough for a step: a sequential test of moving against rest.

The classifier's own odds cannot be added up, since windows overlap, and a whole trial may lean one
way. So the rule learns what scores are worth from those of trials that the classifier had not seen.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from brainsonfire._base import Bools, Floats

WINDOW_SECONDS = 1.0
"""The shortest that the classifier takes."""
HOP_SECONDS = 0.25
"""From one window to the next: often enough for the evidence to be seen growing."""
_SURE_LOG_ODDS = math.log(19)  # 95 to 5
_LEAST_VARIANCE = 1e-12  # a dead cap gives the same score every time


@dataclass(frozen=True)
class SteppingRule:
    """Takes the mean score so far as normal: `effect` above `centre` if moving, and below at rest.

    Each field has a value for one window, for two, and so on. The rhythm may change slowly, and
    then the first seconds of moving look like rest, and must not make a step down.
    """

    centre: Floats
    effect: Floats
    """Zero where calibration showed none. There the rule is never sure."""
    variance: Floats

    @classmethod
    def learn(cls, unseen_scores: Sequence[Floats], moved: Bools) -> Self:
        """`unseen_scores` has each trial's scores, from a classifier that was fitted without it."""
        counts = np.arange(1, min(map(len, unseen_scores)) + 1)
        scores = np.array([own[: len(counts)] for own in unseen_scores])
        so_far = scores.cumsum(axis=1) / counts
        centre = (so_far[moved].mean(axis=0) + so_far[~moved].mean(axis=0)) / 2
        towards_truth = np.where(moved, 1, -1)[:, None] * (so_far - centre)
        variance = towards_truth.var(axis=0, ddof=2)  # two means were taken from these trials

        # A few trials can agree by luck. But a part of a trial must vary more than the whole, by
        # as much as the windows differ within a trial.
        share_of_a_window = WINDOW_SECONDS / np.array(list(map(seconds_covered, counts.tolist())))
        of_parts = scores.var(axis=1).mean() * (share_of_a_window - share_of_a_window[-1])
        variance = np.maximum(variance, variance[-1] + of_parts + _LEAST_VARIANCE)
        # For the same reason, the effect is taken one standard error smaller.
        effect = towards_truth.mean(axis=0) - np.sqrt(variance / len(moved))
        return cls(centre, np.maximum(effect, 0.0), variance)

    def log_odds(self, scores: Sequence[float]) -> float:
        """Of moving against rest, from the scores so far."""
        if not len(scores):
            return 0.0
        at = min(len(scores), len(self.effect)) - 1
        return float(2 * self.effect[at] * (np.mean(scores) - self.centre[at]) / self.variance[at])

    def evidence(self, scores: Sequence[float]) -> float:
        """1 or more is sure of moving, and -1 or less is sure of rest."""
        return self.log_odds(scores) / _SURE_LOG_ODDS

    def is_sure(self, scores: Sequence[float]) -> bool:
        return abs(self.evidence(scores)) >= 1


def seconds_covered(n_windows: int) -> float:
    """How much signal lies under so many overlapping windows."""
    return WINDOW_SECONDS + (n_windows - 1) * HOP_SECONDS
