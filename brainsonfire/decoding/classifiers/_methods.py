"""Five ways to tell left, right and rest apart with binary classifiers (Grootswagers, 2011).

Each comes down to three linear scores: left over rest, right over rest, and right over left.
A trial is a movement if either of the first two is positive; the third then gives the hand.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from brainsonfire._base import Floats, Ints
from brainsonfire.decoding.classifiers._logistic import Linear, fit_logistic
from brainsonfire.decoding.classifiers._validation import cross_validate, make_folds
from brainsonfire.decoding.signal import LEFT, REST, RIGHT

_THRESHOLD_FOLDS = 4


@dataclass
class Subproblems:
    """The binary classifiers, as weights with the bias last. Each is fitted when first needed."""

    features: Floats
    labels: Ints

    def versus(self, these: set[int], those: set[int]) -> Floats:
        used = np.isin(self.labels, [*these, *those])
        return _joined(fit_logistic(self.features[used], np.isin(self.labels[used], [*these])))

    @cached_property
    def moved(self) -> Floats:
        return self.versus({LEFT, RIGHT}, {REST})

    @cached_property
    def hand(self) -> Floats:
        return self.versus({RIGHT}, {LEFT})

    @cached_property
    def universum(self) -> Floats:
        return _joined(_fit_universum(self.features, self.labels))


def _joined(linear: Linear) -> Floats:
    return np.r_[linear.weights, linear.bias]


def _fit_universum(features: Floats, labels: Ints) -> Linear:
    return fit_logistic(features, np.array([0, 1, 0.5])[labels], np.array([1.0, 1, 2])[labels])


def _hierarchical(parts: Subproblems) -> list[Floats]:
    return [parts.moved, parts.moved, parts.hand]


def _one_vs_rest(parts: Subproblems) -> list[Floats]:
    left, right = parts.versus({LEFT}, {RIGHT, REST}), parts.versus({RIGHT}, {LEFT, REST})
    return [left + parts.moved, right + parts.moved, right - left]


def _one_vs_one(parts: Subproblems) -> list[Floats]:
    left, right = parts.versus({LEFT}, {REST}), parts.versus({RIGHT}, {REST})
    votes_left, votes_right, votes_rest = left - parts.hand, right + parts.hand, -left - right
    return [votes_left - votes_rest, votes_right - votes_rest, votes_right - votes_left]


def _universum(parts: Subproblems) -> list[Floats]:
    # On its own training trials the classifier is too sure of itself to place the thresholds.
    features, labels = parts.features, parts.labels

    def fit_and_test(training: Ints, held_out: Ints) -> Floats:
        return _fit_universum(features[training], labels[training])(features[held_out])

    values = np.array(cross_validate(make_folds(len(labels), _THRESHOLD_FOLDS), fit_and_test))
    lower = -_best_cut(-values[labels == LEFT], -values[labels == REST])
    upper = _best_cut(values[labels == RIGHT], values[labels == REST])
    one = np.r_[np.zeros(features.shape[1]), 1]
    value = parts.universum
    return [lower * one - value, value - upper * one, value - (lower + upper) / 2 * one]


def _best_cut(above: Floats, below: Floats) -> float:
    cuts = np.sort(np.r_[above, below, 0])[:, None]
    return float(cuts[np.argmax((above > cuts).sum(axis=1) + (below <= cuts).sum(axis=1)), 0])


def _combined(parts: Subproblems) -> list[Floats]:
    return [parts.moved, parts.moved, parts.universum]


METHODS: dict[str, Callable[[Subproblems], list[Floats]]] = {
    "hierarchical": _hierarchical,
    "one-vs-one": _one_vs_one,
    "one-vs-rest": _one_vs_rest,
    "universum": _universum,
    "combined": _combined,
}


def fit_method(method: str, parts: Subproblems) -> Floats:
    """(features + 1, 3): the three scores' weights, and in the last row their biases."""
    both_hands = {LEFT, RIGHT} <= set(parts.labels.tolist())
    return np.array((METHODS[method] if both_hands else _hierarchical)(parts)).T


def movement_and_hand(scores: Floats) -> Floats:
    """From (n, 3) scores to (n, 2): movement over rest, and right over left."""
    return np.maximum(scores[:, ::2], scores[:, 1:])


def decide(stages: Floats) -> Ints:
    return np.where(stages[:, 0] > 0, np.where(stages[:, 1] > 0, RIGHT, LEFT), REST)
