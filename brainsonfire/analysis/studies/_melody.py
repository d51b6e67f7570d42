"""Vamvakousis and Ramirez: telling toe movement from rest by mu power, by time into the trial."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.analysis.studies._statistics import Numbers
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

_INTERVALS = ((7, 10), (5, 10), (2, 5), (0, 10))
_SLACK_SECONDS = 0.25
_FEWEST_OF_A_KIND = 3

_Trial = tuple[bool, Floats, Floats]
"""Whether the toes moved, when its windows end (from its start), and their features."""


def _trials(recording: Recording, lane: Lane, length: float) -> list[_Trial]:
    """The marked trials, and as rest whatever fits between the marks."""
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
                trials.append((moved, ends[inside] - start, features[inside]))
    return trials


def analyse_melody(recordings: Sequence[Recording]) -> Numbers | None:
    """Where both hands' codes are used, `right` marks the toes and `left` some other movement."""
    marks = [movement for recording in recordings for movement in recording.movements]
    lane = Lane.RIGHT if any(mark.lane == Lane.RIGHT for mark in marks) else Lane.LEFT
    length = median([mark.duration for mark in marks if mark.lane == lane] or [0])
    if length < WINDOW_SECONDS:
        return None
    trials = [trial for recording in recordings for trial in _trials(recording, lane, length)]
    moved = np.array([trial[0] for trial in trials], bool)
    if (fewest := min(moved.sum(), (~moved).sum())) < _FEWEST_OF_A_KIND:
        return None
    folds = stratified_folds(moved, min(10, fewest))  # of whole trials
    whole = int(length + 0.01)
    intervals = (
        [i for i in _INTERVALS if i[1] <= whole]
        if whole >= 10
        else dict.fromkeys([(whole - 2, whole), (0, whole)])
    )
    table: Numbers = {}
    for start, stop in intervals:
        rows = [features[windows_within(ends, start, stop)] for _, ends, features in trials]
        x, y, fold_of = (
            np.concatenate(rows),
            *(np.repeat(v, list(map(len, rows))) for v in (moved, folds)),
        )
        row = table.setdefault(f"{start}-{stop} s", {})
        for name in ("lda", "svm"):
            scores = []
            for held_out in fold_of == np.unique(fold_of)[:, None]:
                right = (
                    mu_classifier(name).fit(x[~held_out], y[~held_out]).predict(x[held_out])
                    == y[held_out]
                )
                scores.append(
                    np.mean([right[y[held_out] == kind].mean() for kind in np.unique(y[held_out])])
                )
            row |= {name: float(np.mean(scores)), f"{name}_variance": float(np.var(scores))}
    return {
        "movement_trials": int(moved.sum()),
        "rest_trials": int((~moved).sum()),
        "intervals": table,
    }
