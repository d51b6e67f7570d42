"""Vamvakousis and Ramirez: telling toe movement from rest by mu power, by time into the trial."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.decoding.classifiers import (
    MU_CHANNELS,
    WINDOW_SECONDS,
    MuPower,
    mu_classifier,
    stratified_folds,
    windows_within,
)
from brainsonfire.decoding.signal import through_frontend
from brainsonfire.eeg import Recording
from brainsonfire.events import Lane

_INTERVALS = ((7, 10), (5, 10), (2, 5), (0, 10))  # the paper's, in seconds into a trial
_SLACK_SECONDS = 0.25
_FEWEST_OF_A_KIND = 3


@dataclass(frozen=True)
class MuAccuracy:
    """The mean and the variance over the folds of each classifier's balanced accuracy."""

    lda: float
    """Linear discriminant analysis."""
    lda_variance: float
    svm: float
    """A support vector machine with a cubic kernel."""
    svm_variance: float


@dataclass(frozen=True)
class MelodyResult:
    """How well mu power tells toe movement from rest. Chance is a half."""

    movement_trials: int
    rest_trials: int
    intervals: dict[str, MuAccuracy]
    """By the time into the trial, such as `7-10 s`. The latest interval is first."""


class _Trial(NamedTuple):
    moved: bool
    window_ends: Floats
    """In seconds from the trial's start."""
    features: Floats
    """One row for each window."""


def _trials(recording: Recording, lane: Lane, length: float) -> list[_Trial]:
    """A movement trial for each marker, and as many rest trials as fit between the markers."""
    trials = []
    for _, stretch in recording.stretches():
        ends, features = MuPower().push(through_frontend(stretch, MU_CHANNELS))
        starts = [(m.time, True) for m in stretch.movements if m.lane == lane and m.usable]
        edges = [(0.0, 0.0), *((m.time, m.time + m.duration) for m in stretch.movements)]
        for (_, free), (until, _) in pairwise([*edges, (stretch.seconds, 0.0)]):
            count = int((until - free + _SLACK_SECONDS) / length)
            first = free if free else max(0.0, until - count * length)
            starts += [(first + index * length, False) for index in range(count)]
        for start, moved in sorted(starts):
            if start >= 0 and start + length <= stretch.seconds + _SLACK_SECONDS:
                inside = windows_within(ends, start, start + length)
                trials.append(_Trial(moved, ends[inside] - start, features[inside]))
    return trials


def analyse_melody(recordings: Sequence[Recording]) -> MelodyResult | None:
    """Cross-validate both classifiers on each interval. None if trials are too few or too short.

    If a recording has both kinds of marker, `right` is the toes and `left` some other movement.
    """
    marks = [movement for recording in recordings for movement in recording.movements]
    lane = Lane.RIGHT if any(mark.lane == Lane.RIGHT for mark in marks) else Lane.LEFT
    length = median([mark.duration for mark in marks if mark.lane == lane] or [0])
    if length < WINDOW_SECONDS:
        return None
    trials = [trial for recording in recordings for trial in _trials(recording, lane, length)]
    moved = np.array([trial.moved for trial in trials], bool)
    if (fewest := min(moved.sum(), (~moved).sum())) < _FEWEST_OF_A_KIND:
        return None
    folds = stratified_folds(moved, min(10, fewest))  # of whole trials
    whole = int(length + 0.01)
    intervals = (
        [i for i in _INTERVALS if i[1] <= whole]
        if whole >= 10
        else dict.fromkeys([(whole - 2, whole), (0, whole)])
    )
    table = {}
    for start, stop in intervals:
        rows = [trial.features[windows_within(trial.window_ends, start, stop)] for trial in trials]
        counts = list(map(len, rows))
        windows = np.concatenate(rows), np.repeat(moved, counts), np.repeat(folds, counts)
        table[f"{start}-{stop} s"] = MuAccuracy(
            *_cross_validate("lda", *windows), *_cross_validate("svm", *windows)
        )
    return MelodyResult(int(moved.sum()), int((~moved).sum()), table)


def _cross_validate(
    classifier: str, features: Floats, moved: Bools, folds: Ints
) -> tuple[float, float]:
    """The mean and the variance over the folds of the balanced accuracy. Rows are windows."""
    scores = []
    for held_out in folds == np.unique(folds)[:, None]:
        fitted = mu_classifier(classifier).fit(features[~held_out], moved[~held_out])
        truth = moved[held_out]
        correct = fitted.predict(features[held_out]) == truth
        scores.append(np.mean([correct[truth == kind].mean() for kind in np.unique(truth)]))
    return float(np.mean(scores)), float(np.var(scores))
