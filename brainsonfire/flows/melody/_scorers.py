"""The two ways to tell moving from rest. Each scores windows of a trial: above zero is moving.

A trial is (samples, channels) from its start, in microvolts at the front end's rate.
"""

from collections.abc import Sequence
from typing import Self

import numpy as np

from brainsonfire._base import Bools, Floats
from brainsonfire.decoding.classifiers import MuPower, mu_classifier, windows_within
from brainsonfire.decoding.recipes import EpochClassifier
from brainsonfire.decoding.signal import FAST_RATE_HZ, cut_epochs
from brainsonfire.flows.melody._stepping import HOP_SECONDS, WINDOW_SECONDS
from brainsonfire.ui.screens import CUE_SECONDS

SETTLING_SECONDS = CUE_SECONDS + 0.5
"""The start of a trial that is not used. In calibration it holds the cue and the brain's response
to the cue's going. In play, it lets a person hear the note and start or stop moving."""
_JUDGED_SECONDS = 3.0  # the paper judges the end of a trial, when its effect has built up
_TRAINING_STRIDE = 2  # neighbouring windows say nearly the same, and the volunteer is waiting
_VOLTS_PER_MICROVOLT = 1e-6
_SETTLING, _WINDOW, _HOP = (
    round(seconds * FAST_RATE_HZ) for seconds in (SETTLING_SECONDS, WINDOW_SECONDS, HOP_SECONDS)
)


class RhythmScorer:
    """The `rhythms` recipe, on short windows from the end of the settling time onwards."""

    def fit(self, trials: Sequence[Floats], moved: Bools) -> Self:
        # It learns from windows cut as in play. Filters start anew in each, which lowers its power,
        # so a classifier of whole trials would lean one way.
        epochs = [_epochs(trial)[::_TRAINING_STRIDE] for trial in trials]
        labels = np.repeat(moved, list(map(len, epochs))).astype(int)
        self._classifier = EpochClassifier(FAST_RATE_HZ, recipe="rhythms")
        self._classifier.fit(np.concatenate(epochs), labels)
        return self

    def scores(self, trial: Floats, skip: int = 0) -> Floats:
        """One for each whole window so far, but for the first `skip`."""
        epochs = _epochs(trial, skip)
        return self._classifier.decision_function(epochs) if len(epochs) else np.empty(0)


class PaperScorer:
    """Vamvakousis and Ramirez: linear discriminant analysis of the mu power as a trial ends."""

    def fit(self, trials: Sequence[Floats], moved: Bools) -> Self:
        features = [_late_mu_power(trial) for trial in trials]
        labels = np.repeat(moved, list(map(len, features)))
        self._classifier = mu_classifier("lda").fit(np.concatenate(features), labels)
        return self

    def scores(self, trial: Floats) -> Floats:
        """One for each window near the end of a finished trial."""
        return self._classifier.decision_function(_late_mu_power(trial))


Scorer = RhythmScorer | PaperScorer


def _epochs(trial: Floats, skip: int = 0) -> Floats:
    """(windows, channels, samples) in volts, from the end of the settling time."""
    starts = np.arange(_SETTLING, len(trial), _HOP)[skip:]
    epochs, _ = cut_epochs(trial, starts, range(_WINDOW))
    return epochs.transpose(0, 2, 1) * _VOLTS_PER_MICROVOLT


def _late_mu_power(trial: Floats) -> Floats:
    ends, features = MuPower().push(trial)
    judged = windows_within(ends, max(ends[-1] - _JUDGED_SECONDS, SETTLING_SECONDS), ends[-1])
    judged[-1] = True  # the shortest trials have room for one window only, from the cue's end
    return features[judged]
