"""Grootswagers (2011): five methods on the same folds, and the averaged EMG."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress

import numpy as np

from brainsonfire._base import Floats, Ints
from brainsonfire.analysis.studies._rows import Estimate, Row
from brainsonfire.analysis.studies._table import ConditionData
from brainsonfire.analysis.studies._versteeg import Potentials
from brainsonfire.decoding.classifiers import (
    METHODS,
    Accuracy,
    Subproblems,
    cross_validate,
    decide,
    fit_method,
    make_folds,
    movement_and_hand,
)
from brainsonfire.decoding.recipes import cleaned_features, fit_cleaning, paper_epochs
from brainsonfire.decoding.signal import cut_epochs
from brainsonfire.eeg import arm_signals, envelope
from brainsonfire.sessions import DRUMMING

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

    def rows(self) -> Iterator[Row]:
        for method, accuracy in self.accuracies.items():
            estimate = Estimate(accuracy.mean, accuracy.standard_error)
            confusion = self.confusion(method).tolist()
            yield Row(method, "accuracy", estimate, released_key=f"methods.{method}")
            yield Row(method, "confusion", confusion, pool=None, released_key=f"confusion.{method}")
        yield Row("methods", "chance", accuracy.chance, released_key="chance")  # the same for all


@dataclass(frozen=True)
class Emg:
    envelopes: dict[tuple[str, str], Floats]
    """By (hand that was to move, arm): the mean envelope at EMG_TIMES, in microvolts."""

    def rows(self) -> list[Row]:
        return []  # it is only drawn


def study_methods(data: ConditionData) -> Comparison | None:
    has_both_hands = any(isinstance(r, Potentials) and r.left_right for r in data.results.values())
    if not (data.strokes and has_both_hands):
        return None
    return compare_methods(*paper_epochs(sum(data.strokes.folds, ())), len(data.strokes.eeg))


def compare_methods(epochs: Floats, labels: Ints, n_eeg: int) -> Comparison:
    """Cross-validate the five methods.

    Trials with artefacts are left out of training, but are still tested, as they would be in play.
    """

    def fit_and_test(training: Ints, held_out: Ints) -> Floats:
        cleaning, kept, _ = fit_cleaning(epochs[training], n_eeg)
        features = cleaned_features(epochs, cleaning)
        parts = Subproblems(features[training][kept], labels[training][kept])
        fitted = [fit_method(method, parts) for method in METHODS]
        stages = [movement_and_hand(features[held_out] @ each[:-1] + each[-1]) for each in fitted]
        return np.stack(stages, axis=1)  # as (trials, methods, stages)

    by_trial = cross_validate(make_folds(len(labels)), fit_and_test, threads=2)
    return Comparison(labels, dict(zip(METHODS, np.stack(by_trial, axis=1))))


def study_emg(data: ConditionData) -> Emg | None:
    if data.condition not in DRUMMING or not data.recordings:
        return None
    cuts: dict[tuple[str, str], list[Floats]] = {}
    for recording in data.recordings:
        usable = [movement for movement in recording.movements if movement.usable]
        events = np.array([round(movement.time * recording.sfreq) for movement in usable], int)
        offsets = np.round(EMG_TIMES * recording.sfreq).astype(int)
        for arm, muscle in arm_signals(recording).items():
            epochs, whole = cut_epochs(envelope(muscle, recording.sfreq), events, offsets)
            for movement, epoch in zip(compress(usable, whole), epochs):
                cuts.setdefault((movement.lane, arm), []).append(epoch)
    if not cuts:
        data.skipped.append("There is no EMG to average.")
        return None
    return Emg({key: np.mean(rows, axis=0) for key, rows in sorted(cuts.items())})
