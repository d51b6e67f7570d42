"""From the folds that a model had not seen to its verdict."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.special import bdtrc

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.decoding.classifiers import decide
from brainsonfire.decoding.recipes import balanced_trials
from brainsonfire.decoding.signal import FRAME_RATE_HZ, REST, RIGHT, Timing
from brainsonfire.decoding.training._threshold import (
    DecodedRun,
    threshold_for,
    total_outcome,
    trade_off,
)
from brainsonfire.outcome import Outcome
from brainsonfire.verdict import Verdict

_SIGNIFICANCE = 0.01


class HeldOutFold(NamedTuple):
    """One fold, as played by a model trained without it."""

    runs: list[DecodedRun]
    boundary: float | None
    trained_on: int
    """How many movements that model was trained on."""


def trial_stages(stages: Floats, ends: Ints, boundary: float | None, timing: Timing) -> Floats:
    """(trials, 2): the scores of the trials that end at these frames, positive for a movement.

    A recipe without a `boundary` is judged by its highest score near each trial.
    """
    if boundary is not None:
        return stages[ends, :2] - [boundary, 0]
    reach = 2 * round(timing.tolerance * FRAME_RATE_HZ) + 1
    near = maximum_filter1d(stages[:, 0], reach)
    return np.column_stack([near[ends] - np.median(near), stages[ends, 1]])


def _trials(tested: Sequence[HeldOutFold]) -> tuple[Ints, Ints, Ints]:
    """Of the balanced trials: true labels, decisions, and the hand that stage two favours."""
    labels, stages = [], []
    for fold in tested:
        for part in fold.runs:
            ends, of_run = balanced_trials(part.run)
            labels.append(of_run)
            stages.append(trial_stages(part.stages, ends, fold.boundary, part.run.timing))
    joined = np.concatenate(stages)
    return np.concatenate(labels), decide(joined), (joined[:, 1] > 0).astype(int)


def curve_point(tested: Sequence[HeldOutFold]) -> tuple[int, float]:
    """The movements trained on, and the trial accuracy."""
    labels, decisions, _ = _trials(tested)
    return round(np.mean([fold.trained_on for fold in tested])), float(np.mean(labels == decisions))


def threshold_of_other_folds(
    fold: HeldOutFold, tested: Sequence[HeldOutFold], false_alarms_per_min: float
) -> float:
    """The threshold to play a fold at, chosen without that fold's scores or labels.

    The other folds' scores come from models that had this fold among their training data. To
    avoid even that would take a second cross-validation inside each fold.
    """
    others = [run for other in tested if other is not fold for run in other.runs]
    return threshold_for(others, false_alarms_per_min)


def played(tested: Sequence[HeldOutFold], false_alarms_per_min: float) -> Outcome:
    """The outcome of continuous play on all folds, each at the threshold that the others give."""
    outcome = Outcome()
    for fold in tested:
        threshold = threshold_of_other_folds(fold, tested, false_alarms_per_min)
        outcome += total_outcome(fold.runs, threshold)
    return outcome


def _better_than_guessing(truth: Bools | Ints, guess: Bools | Ints) -> bool:
    """A binomial test against random guesses that give each answer just as often."""
    luck = truth.mean() * guess.mean() + (1 - truth.mean()) * (1 - guess.mean())
    return bool(bdtrc(np.sum(truth == guess) - 1, len(truth), luck) < _SIGNIFICANCE)


def judge_training(
    tested: Sequence[HeldOutFold],
    false_alarms_per_min: float,
    lanes: int,
) -> Verdict:
    """The held-out figures. The learning curve has only its last point so far."""
    labels, decisions, hands = _trials(tested)
    moved, (trained_on, accuracy) = labels != REST, curve_point(tested)
    outcome = played(tested, false_alarms_per_min)
    two = lanes == 2
    return Verdict(
        movements=outcome.movements,
        lanes=lanes,
        trial_accuracy=accuracy,
        left_right_accuracy=float(np.mean(hands[moved] == labels[moved])) if two else None,
        hit_rate=outcome.hit_rate,
        wrong_hand_rate=outcome.wrong_hand_rate,
        false_alarms_per_min=outcome.false_alarms_per_min,
        detects_movement=_better_than_guessing(moved, decisions != REST),
        tells_hands_apart=_better_than_guessing(labels[moved] == RIGHT, hands[moved])
        if two
        else None,
        delay=outcome.delay,
        trade_off=trade_off(
            [run for fold in tested for run in fold.runs], max(20, 2 * false_alarms_per_min), 40
        ),
        learning_curve=[(trained_on, accuracy)],
    )
