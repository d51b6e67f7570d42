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
    """Takes the mean score so far as normal, around `effect` if moving and `-effect` at rest."""

    effect: float
    """Zero if calibration showed none. Then the rule is never sure."""
    trial_variance: float
    """Of a whole trial's mean score."""
    window_variance: float
    """Of the scores within one trial."""
    whole_seconds: float
    """How much signal a whole trial's scores cover."""

    @classmethod
    def learn(cls, unseen_scores: Sequence[Floats], moved: Bools) -> Self:
        """`unseen_scores` has each trial's scores, from a classifier that was fitted without it."""
        towards_truth = np.where(moved, 1, -1) * [scores.mean() for scores in unseen_scores]
        variance = float(towards_truth.var(ddof=1))
        # A few trials can look good by luck, so the effect is taken one standard error smaller.
        effect = float(towards_truth.mean()) - math.sqrt(variance / len(moved))
        return cls(
            effect=max(effect, 0.0),
            trial_variance=max(variance, _LEAST_VARIANCE),
            window_variance=float(np.mean([scores.var() for scores in unseen_scores])),
            whole_seconds=seconds_covered(min(map(len, unseen_scores))),
        )

    def evidence(self, scores: Sequence[float]) -> float:
        """From the scores so far: 1 or more is sure of moving, and -1 or less is sure of rest."""
        if not len(scores):
            return 0.0
        # The mean of a part of a trial varies more than that of the whole.
        shortfall = max(1 / seconds_covered(len(scores)) - 1 / self.whole_seconds, 0.0)
        variance = self.trial_variance + self.window_variance * WINDOW_SECONDS * shortfall
        log_odds = 2 * self.effect * float(np.mean(scores)) / variance
        return log_odds / _SURE_LOG_ODDS

    def is_sure(self, scores: Sequence[float]) -> bool:
        return abs(self.evidence(scores)) >= 1


def seconds_covered(n_windows: int) -> float:
    """How much signal lies under so many overlapping windows."""
    return WINDOW_SECONDS + (n_windows - 1) * HOP_SECONDS
