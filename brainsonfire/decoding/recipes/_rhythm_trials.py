"""The `rhythms` recipe, which classifies cut-out trials of sustained movement."""

import numpy as np

from brainsonfire._base import Floats, Ints
from brainsonfire.decoding.recipes._recipe import Recipe, TrialClassifier
from brainsonfire.decoding.recipes._rhythms import (
    RHYTHM_WINDOW_SECONDS,
    RhythmModel,
    trial_covariances,
)
from brainsonfire.decoding.signal import Run


class RhythmTrials(TrialClassifier):
    any_length_from_seconds = RHYTHM_WINDOW_SECONDS

    def __init__(
        self, runs: list[Run], labels: Ints, contrasts: Floats, names: tuple[str, ...]
    ) -> None:
        windows = np.array([trial_covariances(run.fast) for run in runs])
        self._models = [
            RhythmModel.fit(
                np.concatenate(windows[side != 0]), np.repeat(side[side != 0] > 0, windows.shape[1])
            )
            for side in contrasts[:, labels]
        ]

    def log_odds(self, runs: list[Run]) -> Floats:
        windows = [trial_covariances(run.fast) for run in runs]
        return np.array([[model(own).mean() for model in self._models] for own in windows])


class RhythmsRecipe(Recipe):
    name = "rhythms"
    purpose = "classifies cut-out trials, for `bof melody` and `EpochClassifier`"
    trial_classifier = RhythmTrials
