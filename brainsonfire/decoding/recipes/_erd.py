"""The mu ERD detector of Sobajic and Savic, in a causal form: the `erd` recipe."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from brainsonfire._base import Floats
from brainsonfire.decoding.classifiers import CERTAIN
from brainsonfire.decoding.recipes._recipe import (
    FitContext,
    Fitter,
    Scorer,
    StrokeRecipe,
)
from brainsonfire.decoding.recipes._stored import StoredArrays
from brainsonfire.decoding.signal import (
    SAMPLES_PER_FRAME,
    Fold,
    LogBandPower,
    Run,
    last_of_each_frame,
)
from brainsonfire.eeg import Recording
from brainsonfire.errors import BofError
from brainsonfire.events import Lane

ERD_CHANNELS = ["C3", "C4"]
WIDE_MU_FILTER = (5, (9.0, 12.0))  # tenth order, as a band-pass
_SMOOTHING_FRAMES = 16
_UPPER_PERCENTILES = (30, 50, 70)
_SHORTEST_FRAMES = (4, 8, 16)


def _start_log_power() -> Callable[[Floats], Floats]:
    """From C3 and C4 at 128 Hz to the log power of their difference, at each frame."""
    log_power = LogBandPower(*WIDE_MU_FILTER, _SMOOTHING_FRAMES * SAMPLES_PER_FRAME)
    return lambda fast: last_of_each_frame(log_power(fast[:, 0] - fast[:, 1]))


@dataclass(frozen=True)
class ErdScorer(Scorer):
    """Detects a dip in mu power by the paper's two thresholds and its shortest duration.

    Once the power has stayed under the upper threshold for that duration, one frame gets a score:
    how far under it the power is. The model's own threshold is thus the paper's lower one.
    """

    upper: float
    shortest_frames: int

    def start(self) -> Callable[[Floats], Floats]:
        log_power, frames_under = _start_log_power(), 0

        def score(fast: Floats) -> Floats:
            nonlocal frames_under
            depths = self.upper - log_power(fast)
            stages = np.tile([0.0, CERTAIN], (len(depths), 1))
            for row, depth in enumerate(depths.tolist()):
                frames_under = frames_under + 1 if depth > 0 else 0
                if frames_under == self.shortest_frames:
                    stages[row, 0] = depth
            return stages

        return score

    def arrays(self) -> dict[str, ArrayLike]:
        return {"scorer.upper": self.upper, "scorer.shortest_frames": self.shortest_frames}


def _candidates(runs: Sequence[Run]) -> list[ErdScorer]:
    """The settings to try. It has no weights to fit, so training takes the one that hits most."""
    powers = np.concatenate([_start_log_power()(run.fast) for run in runs])
    choices = product(np.percentile(powers, _UPPER_PERCENTILES).tolist(), _SHORTEST_FRAMES)
    return [ErdScorer(upper, frames) for upper, frames in choices]


class ErdRecipe(StrokeRecipe):
    name = "erd"

    def electrodes(self, eeg: list[str], eog: list[str]) -> tuple[list[str], list[str]]:
        if not set(ERD_CHANNELS) <= set(eeg):
            raise BofError(
                "The erd recipe needs C3 and C4. If they go by other names, see eeg.rename."
            )
        return ERD_CHANNELS, []

    def labelled(self, recording: Recording) -> Recording:
        """It cannot tell the hands apart, so all movements go to one lane."""
        movements = tuple(movement._replace(lane=Lane.RIGHT) for movement in recording.movements)
        return replace(recording, movements=movements)

    def fitter(self, context: FitContext) -> Fitter:
        def fit(folds: Sequence[Fold]) -> ErdScorer:
            runs = sum(folds, ())
            return max(_candidates(runs), key=lambda scorer: context.hits(scorer, runs))

        return fit

    def restore(self, stored: StoredArrays) -> ErdScorer:
        return ErdScorer(stored.number("scorer.upper"), stored.count("scorer.shortest_frames"))
