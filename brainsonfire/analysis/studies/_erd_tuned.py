"""The starts and ends of movements, from two thresholds on the `rhythms` classifier's score."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.analysis.studies._dips import (
    ERD_FOLDS,
    POWER_RATE_HZ,
    Dips,
    Parameters,
    Span,
    Traces,
    best_parameters,
)
from brainsonfire.decoding.classifiers import cross_validate, make_folds
from brainsonfire.decoding.recipes import RhythmModel, band_covariances
from brainsonfire.decoding.signal import FAST_RATE_HZ, Average, WindowMean

_TRACE = "rhythms"
_WINDOWS_A_SECOND = 4
_TRAINING_STRIDE = 2  # windows any closer say the same
# A window stands for the moment this long before its end: half its length, and a little more,
# because the rhythms are slow to fall and to recover.
_LAG_SECONDS = 0.75
_SMOOTHED_WINDOWS = 5  # about as long as the paper's smoothing, which is 1 s
# The lag and the smoothing's own delay, less one because the first window ends after one hop.
_DELAY_WINDOWS = round(_LAG_SECONDS * _WINDOWS_A_SECOND) + _SMOOTHED_WINDOWS // 2 - 1
# The score's level wanders from run to run, and fixed thresholds would then join or miss movements.
_DRIFT_SECONDS = 15.0
# The candidates. Thresholds are percentiles of the trace, and the low ones suit rare movements.
_LOWERS, _UPPERS, _SHORTEST_SECONDS = (5, 15, 25, 35), (25, 40, 50, 60), (1.0, 1.5, 2.0)
_FALSE_COST = 3  # a movement that was not made misleads more than one that was missed


class _Windows(NamedTuple):
    """Those of one piece of a recording."""

    covariances: Floats
    moved: Bools
    movements: list[Span]


def cross_validate_rhythms(pieces: Sequence[tuple[Floats, list[Span]]]) -> list[Dips]:
    """Detect in each piece with a classifier and thresholds that were fitted on other pieces.

    A piece is the front end's samples, and the movements in them. The results are in their order.
    """
    windows = [_windows(*piece) for piece in pieces]

    def fit_and_test(training: Ints, held_out: Ints) -> list[Dips]:
        model, parameters = _fit([windows[index] for index in training])
        return [Dips(_trace(model(windows[i].covariances)), parameters) for i in held_out]

    return cross_validate(make_folds(len(pieces), ERD_FOLDS), fit_and_test)


def _windows(fast: Floats, movements: list[Span]) -> _Windows:
    hop = FAST_RATE_HZ // _WINDOWS_A_SECOND
    ends = np.arange(hop, len(fast) + 1, hop)
    times, moved = ends / FAST_RATE_HZ - _LAG_SECONDS, np.zeros(len(ends), bool)
    for start, stop in movements:
        moved |= (start <= times) & (times < stop)
    return _Windows(band_covariances(fast, ends), moved, movements)


def _trace(odds: Floats) -> Floats:
    """From the windows' log-odds to a trace at POWER_RATE_HZ that dips during movement.

    It uses no later window. Its start is dropped, which dates each value back by the known delay.
    """
    level = Average(_DRIFT_SECONDS * _WINDOWS_A_SECOND).of_all(odds)
    smooth = WindowMean(_SMOOTHED_WINDOWS)(level - odds)
    return np.repeat(smooth[_DELAY_WINDOWS:], POWER_RATE_HZ // _WINDOWS_A_SECOND)


def _fit(pieces: Sequence[_Windows]) -> tuple[RhythmModel, Parameters]:
    covariances = np.concatenate([piece.covariances for piece in pieces])
    moved = np.concatenate([piece.moved for piece in pieces])

    def model_of(part: Ints | slice) -> RhythmModel:
        return RhythmModel.fit(
            covariances[part][::_TRAINING_STRIDE], moved[part][::_TRAINING_STRIDE]
        )

    # A model is too sure of its own training data, so each half is scored by the other's model.
    halves = make_folds(len(moved), 2)[::-1]  # an odd window goes to the later half
    unseen = np.array(cross_validate(halves, lambda other, own: model_of(other)(covariances[own])))
    edges = np.cumsum([len(piece.moved) for piece in pieces])[:-1]
    traces = [_trace(odds) for odds in np.split(unseen, edges)]
    lowers, uppers = (np.percentile(np.concatenate(traces), s) for s in (_LOWERS, _UPPERS))
    candidates = [
        Parameters(_TRACE, lower, upper, shortest, gap_seconds=0.0)
        for lower, upper, shortest in product(lowers, uppers, _SHORTEST_SECONDS)
        if lower <= upper
    ]
    known = [Traces({_TRACE: trace}, piece.movements) for trace, piece in zip(traces, pieces)]
    return model_of(slice(None)), best_parameters(candidates, known, _FALSE_COST)
