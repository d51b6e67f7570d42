"""The mu ERD detector of Sobajic and Savic, in a causal form: the `erd` recipe."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from brainsonfire._arrays import Floats
from brainsonfire.decoding._filters import Iir, WindowMean, butterworth
from brainsonfire.decoding._resample import SAMPLES_PER_FRAME
from brainsonfire.decoding._runs import Run
from brainsonfire.decoding._scoring import ScoredRun, threshold_for, total

ERD_CHANNELS = ["C3", "C4"]
WIDE_MU_FILTER = (5, (9.0, 12.0))  # tenth order, as a band-pass
_ALWAYS_RIGHT = 20.0  # log-odds
_SMOOTHING_FRAMES = 16
_UPPER_PERCENTILES = (30, 50, 70)
_SHORTEST_FRAMES = (4, 8, 16)


def _start_log_power() -> Callable[[Floats], Floats]:
    band, smooth = Iir(butterworth(*WIDE_MU_FILTER)), WindowMean(_SMOOTHING_FRAMES)

    def log_power(fast: Floats) -> Floats:
        squares = band(fast[:, 0] - fast[:, 1]) ** 2
        return np.log(np.maximum(smooth(squares.reshape(-1, SAMPLES_PER_FRAME).mean(axis=1)), 1e-6))

    return log_power


@dataclass(frozen=True)
class ErdScorer:
    """Once the power has been under the upper threshold for the shortest duration, it scores how
    far under it is, for that one frame. The model's threshold is thus the paper's lower one.
    """

    upper: float
    shortest_frames: int

    @property
    def boundary(self) -> None:
        """It has no score for a cut-out trial; the deepest dip nearby stands in."""

    def start(self) -> Callable[[Floats], Floats]:
        log_power, frames_under = _start_log_power(), 0

        def score(fast: Floats) -> Floats:
            nonlocal frames_under
            depths = self.upper - log_power(fast)
            stages = np.tile([0.0, _ALWAYS_RIGHT], (len(depths), 1))
            for row, depth in enumerate(depths.tolist()):
                frames_under = frames_under + 1 if depth > 0 else 0
                if frames_under == self.shortest_frames:
                    stages[row, 0] = depth
            return stages

        return score


def fit_erd(
    runs: Sequence[Run], refractory_seconds: float, false_alarms_per_min: float
) -> ErdScorer:
    powers = np.concatenate([_start_log_power()(run.fast) for run in runs])

    def hits(scorer: ErdScorer) -> int:
        scored = [ScoredRun(run, scorer.start()(run.fast), refractory_seconds) for run in runs]
        return total(scored, threshold_for(scored, false_alarms_per_min)).hits

    choices = product(np.percentile(powers, _UPPER_PERCENTILES).tolist(), _SHORTEST_FRAMES)
    return max((ErdScorer(upper, frames) for upper, frames in choices), key=hits)
