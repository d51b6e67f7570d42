"""Grootswagers (2011): five methods on the same folds, and the averaged EMG."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.analysis.studies._statistics import each_fold
from brainsonfire.decoding.classifiers import (
    METHODS,
    Accuracy,
    Subproblems,
    decide,
    fit_method,
    movement_and_hand,
)
from brainsonfire.decoding.recipes import cleaned_features, fit_cleaning
from brainsonfire.eeg import Recording, arm_signals, envelope

EMG_TIMES = np.arange(-750, 501, 10) / 1000


@dataclass(frozen=True)
class Comparison:
    """How each method classified the same trials as left, right or rest."""

    labels: Ints
    """Each trial's true class."""
    stages: dict[str, Floats]
    """By method: each trial's movement and hand scores, from the fold that had not seen it."""

    def accuracy(self, method: str) -> Accuracy:
        return Accuracy.of(self.labels, decide(self.stages[method]))

    @property
    def accuracies(self) -> dict[str, Accuracy]:
        """By method."""
        return {method: self.accuracy(method) for method in self.stages}

    def confusion(self, method: str) -> Ints:
        """Rows are the truth and columns the decision: left, right, rest."""
        return np.bincount(3 * self.labels + decide(self.stages[method]), minlength=9).reshape(3, 3)

    @property
    def universum_values(self) -> Floats:
        """Each trial's hand score from the combined method. Rest should lie near zero."""
        return self.stages["combined"][:, 1]


def compare_methods(epochs: Floats, labels: Ints, n_eeg: int) -> Comparison:
    """Cross-validate the five methods.

    Trials with artefacts are left out of training, but are still tested, as they would be in play.
    """

    def test(held_out: Bools) -> list[Floats]:
        cleaning, kept, _ = fit_cleaning(epochs[~held_out], n_eeg)
        features = cleaned_features(epochs, cleaning)
        parts = Subproblems(features[~held_out][kept], labels[~held_out][kept])
        fitted = [fit_method(method, parts) for method in METHODS]
        return [
            movement_and_hand(features[held_out] @ weights[:-1] + weights[-1]) for weights in fitted
        ]

    by_method = zip(*each_fold(len(labels), test))
    return Comparison(labels, dict(zip(METHODS, map(np.concatenate, by_method))))


def average_emg(recordings: Sequence[Recording]) -> dict[tuple[str, str], Floats]:
    """By (hand that was to move, arm): the mean envelope at EMG_TIMES, in microvolts."""
    cuts: dict[tuple[str, str], list[Floats]] = {}
    for recording in recordings:
        for arm, muscle in arm_signals(recording).items():
            level = envelope(muscle, recording.sfreq)
            for movement in recording.movements:
                samples = np.round((movement.time + EMG_TIMES) * recording.sfreq).astype(int)
                if movement.usable and samples[0] >= 0 and samples[-1] < len(level):
                    cuts.setdefault((movement.lane, arm), []).append(level[samples])
    return {key: np.mean(rows, axis=0) for key, rows in sorted(cuts.items())}
