"""Vamvakousis and Ramirez: telling toe movement from rest by mu power, by time into the trial."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import accumulate
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.analysis.studies._rhythms import Electrodes, has_electrodes, unseen_odds
from brainsonfire.analysis.studies._rows import Row, numbers
from brainsonfire.analysis.studies._table import ConditionData
from brainsonfire.decoding.classifiers import (
    MU_CHANNELS,
    WINDOW_SECONDS,
    MuPower,
    cross_validate,
    make_folds,
    mu_classifier,
    windows_within,
)
from brainsonfire.decoding.recipes import RHYTHM_WINDOW_SECONDS, band_covariances
from brainsonfire.decoding.signal import FAST_RATE_HZ, through_frontend
from brainsonfire.eeg import Recording
from brainsonfire.events import Lane
from brainsonfire.sessions import DRUMMING

_INTERVALS = ((7, 10), (5, 10), (2, 5), (0, 10))  # the paper's, in seconds into a trial
_SLACK_SECONDS = 0.25
_FEWEST_OF_A_KIND = 3
_RHYTHM_HOP_SECONDS = 0.5
# `rhythms` is judged on as long a stretch as the paper's classifiers are.
_RHYTHM_WINDOWS = round((WINDOW_SECONDS - RHYTHM_WINDOW_SECONDS) / _RHYTHM_HOP_SECONDS) + 1
_ONSET_WINDOWS = 2  # start in a trial's first second, which holds the response to the cue


@dataclass(frozen=True)
class MuAccuracy:
    """The mean and the variance over the folds of each classifier's balanced accuracy."""

    lda: float
    """Linear discriminant analysis."""
    lda_variance: float
    svm: float
    """A support vector machine with a cubic kernel."""
    svm_variance: float
    rhythms: float
    """The `rhythms` classifier, on the motor strip."""
    rhythms_variance: float
    rhythms_control: float | None
    """The same from the back of the head. None if the cap has no electrodes there."""


@dataclass(frozen=True)
class MelodyResult:
    """How well mu power tells toe movement from rest. Chance is a half."""

    movement_trials: int
    rest_trials: int
    intervals: dict[str, MuAccuracy]
    """By the time into the trial, such as `7-10 s`. The latest interval is first."""

    def rows(self) -> Iterator[Row]:
        yield Row("melody", "movement_trials", self.movement_trials)
        yield Row("melody", "rest_trials", self.rest_trials)
        for interval, accuracy in self.intervals.items():
            yield from numbers(f"melody.intervals.{interval}", **asdict(accuracy))


def study_toes(data: ConditionData) -> MelodyResult | None:
    if data.condition in DRUMMING or not has_electrodes(data, MU_CHANNELS):
        return None
    if not (melody := analyse_melody(data.recordings)):
        data.skipped.append("The table needs three trials of each kind, of 2 s or more.")
    return melody


class _Trial(NamedTuple):
    moved: bool
    window_ends: Floats
    """In seconds from the trial's start."""
    features: Floats
    """One row for each window."""
    motor: Floats
    """The band covariances of a window every half second, the first at the trial's start."""
    back: Floats


def _trials(
    recording: Recording, electrodes: Electrodes, lane: Lane, length: float
) -> list[_Trial]:
    """A movement trial for each marker, and as many rest trials as fit between the markers."""
    trials = []
    for _, stretch in recording.stretches():
        fast = through_frontend(stretch, electrodes.names)
        ends, features = MuPower().push(electrodes.pick(fast, MU_CHANNELS))
        starts = [(m.time, True) for m in stretch.movements if m.lane == lane and m.usable]
        # Marks can overlap, as when a bad segment spans a trial. Rest starts once all have ended.
        free_from = accumulate((m.time + m.duration for m in stretch.movements), max, initial=0.0)
        free_until = [*(m.time for m in stretch.movements), stretch.seconds]
        for free, until in zip(free_from, free_until, strict=True):
            count = int((until - free + _SLACK_SECONDS) / length)
            first = free if free else max(0.0, until - count * length)
            starts += [(first + index * length, False) for index in range(count)]
        starts = sorted(s for s in starts if 0 <= s[0] <= stretch.seconds + _SLACK_SECONDS - length)
        if not starts:
            continue
        into_trial = np.arange(RHYTHM_WINDOW_SECONDS, length + 0.02, _RHYTHM_HOP_SECONDS)
        last = np.array([(start + into_trial) * FAST_RATE_HZ for start, _ in starts], int)
        motor, back = (
            np.split(band_covariances(electrodes.pick(fast, own), last.ravel()), len(starts))
            for own in (electrodes.motor, electrodes.back)
        )
        for (start, moved), *covariances in zip(starts, motor, back):
            inside = windows_within(ends, start, start + length)
            trials.append(_Trial(moved, ends[inside] - start, features[inside], *covariances))
    return trials


def analyse_melody(recordings: Sequence[Recording]) -> MelodyResult | None:
    """Cross-validate the classifiers on each interval. None if trials are too few or too short.

    If a recording has both kinds of marker, `right` is the toes and `left` some other movement.
    """
    marks = [mark for recording in recordings for mark in recording.movements if mark.usable]
    lane = Lane.RIGHT if any(mark.lane == Lane.RIGHT for mark in marks) else Lane.LEFT
    length = median([mark.duration for mark in marks if mark.lane == lane] or [0])
    if length < WINDOW_SECONDS:
        return None
    electrodes = Electrodes.of(recordings)
    trials = [t for recording in recordings for t in _trials(recording, electrodes, lane, length)]
    moved = np.array([trial.moved for trial in trials], bool)
    if (fewest := min(moved.sum(), (~moved).sum())) < _FEWEST_OF_A_KIND:
        return None
    folds = make_folds(len(moved), min(10, fewest), stratify=moved)  # of whole trials
    whole = int(length + 0.01)
    intervals = (
        [i for i in _INTERVALS if i[1] <= whole]
        if whole >= 10
        else dict.fromkeys([(whole - 2, whole), (0, whole)])
    )
    motor = np.array(unseen_odds([t.motor for t in trials], moved, folds, _ONSET_WINDOWS))
    back = None
    if electrodes.back:
        back = np.array(unseen_odds([t.back for t in trials], moved, folds, _ONSET_WINDOWS))
    table = {}
    for start, stop in intervals:
        rows = [trial.features[windows_within(trial.window_ends, start, stop)] for trial in trials]
        counts = list(map(len, rows))
        windows = np.concatenate(rows), np.repeat(moved, counts), np.repeat(folds, counts)
        table[f"{start}-{stop} s"] = MuAccuracy(
            *_power_accuracy("lda", *windows),
            *_power_accuracy("svm", *windows),
            *_rhythm_accuracy(motor, moved, folds, start, stop),
            None if back is None else _rhythm_accuracy(back, moved, folds, start, stop)[0],
        )
    return MelodyResult(int(moved.sum()), int((~moved).sum()), table)


def _power_accuracy(
    classifier: str, features: Floats, moved: Bools, folds: Ints
) -> tuple[float, float]:
    """The mean and the variance over the folds of the balanced accuracy. Rows are windows."""

    def fit_and_test(training: Ints, held_out: Ints) -> Bools:
        fitted = mu_classifier(classifier).fit(features[training], moved[training])
        return np.asarray(fitted.predict(features[held_out]))

    answers = np.array(cross_validate(folds, fit_and_test))
    return _over_folds(answers == moved, moved, folds)


def _rhythm_accuracy(
    odds: Floats, moved: Bools, folds: Ints, start: int, stop: int
) -> tuple[float, float]:
    """As `_power_accuracy`, from `start` to `stop` seconds into the trials."""
    starts = np.arange(odds.shape[1]) * _RHYTHM_HOP_SECONDS
    inside = odds[:, (starts >= start) & (starts + RHYTHM_WINDOW_SECONDS <= stop)]
    answers = sliding_window_view(inside, _RHYTHM_WINDOWS, axis=1).mean(axis=2) > 0
    return _over_folds(answers == moved[:, None], moved, folds)


def _over_folds(correct: Bools, moved: Bools, folds: Ints) -> tuple[float, float]:
    scores = [
        np.mean([correct[own & (moved == kind)].mean() for kind in np.unique(moved[own])])
        for own in folds == np.unique(folds)[:, None]
    ]
    return float(np.mean(scores)), float(np.var(scores))
