"""The five methods of Grootswagers (2011) as scikit-learn estimators."""

from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_array, check_is_fitted, check_X_y
from threadpoolctl import threadpool_limits

from brainsonfire._base import Floats, Ints
from brainsonfire.decoding.classifiers._methods import (
    Subproblems,
    decide,
    fit_method,
    movement_and_hand,
)

_REST_NAMES = ("none", "rest", "idle", "no signal")


def encode_labels(y: NDArray[Any], rest_label: object) -> tuple[NDArray[Any], NDArray[Any], Ints]:
    """The sorted classes; the same with rest last, if known; and `y` as indices into those."""
    classes = np.unique(y)
    if not 2 <= len(classes) <= 3:
        raise ValueError(f"y must have two or three classes, not {len(classes)}.")
    if rest_label is not None and rest_label not in classes.tolist():
        raise ValueError(f"rest_label={rest_label!r} is not among the classes {classes.tolist()}.")
    order = np.argsort([is_rest(label, rest_label) for label in classes], kind="stable")
    return classes, classes[order], np.argsort(order)[np.searchsorted(classes, y)]


def is_rest(label: object, rest_label: object) -> bool:
    return str(label).lower() in _REST_NAMES if rest_label is None else bool(label == rest_label)


class _Method(ClassifierMixin, BaseEstimator):
    _NAME: ClassVar[str]

    def __init__(self, rest_label: object = None) -> None:
        self.rest_label = rest_label

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """`X` is (trials, ...), in order of time. `y` has three classes: two hands and rest.

        Rest is `rest_label`; by default the class called "none" or "rest", or else the last.
        """
        features, labels = check_X_y(X, y, allow_nd=True)
        self.classes_, self._ordered, encoded = encode_labels(labels, self.rest_label)
        if len(self.classes_) != 3:
            raise ValueError("y must have three classes: two hands and rest.")
        self.n_features_in_ = features.shape[1]
        with threadpool_limits(1):
            self._weights = fit_method(
                self._NAME, Subproblems(features.reshape(len(labels), -1), encoded)
            )
        return self

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        stages = self._stages(X)
        return self._ordered[decide(stages)]

    def decision_function(self, X: ArrayLike) -> Floats:
        """(trials, classes): the logarithm of `predict_proba`."""
        moved, right = self._stages(X).T
        # Log-odds against rest. The likelier hand gets the movement score, and the other less.
        odds = [moved - np.maximum(right, 0), moved + np.minimum(right, 0), np.zeros(len(moved))]
        return log_softmax(np.column_stack(odds), axis=1)[:, np.argsort(self._ordered)]

    def predict_proba(self, X: ArrayLike) -> Floats:
        """(trials, classes), in the order of `classes_`. The largest is the class of `predict`.

        They rank trials, but are not calibrated: the paper's methods only define a decision.
        """
        return np.exp(self.decision_function(X))

    def _stages(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        features = check_array(X, allow_nd=True)
        scores = features.reshape(len(features), -1) @ self._weights[:-1] + self._weights[-1]
        return movement_and_hand(scores)


class HierarchicalClassifier(_Method):
    """Movement or rest, and then left or right."""

    _NAME = "hierarchical"


class OneVsOneClassifier(_Method):
    """A classifier for each pair of classes; the class with the highest sum wins."""

    _NAME = "one-vs-one"


class OneVsRestClassifier(_Method):
    """A classifier for each class against the other two; the highest wins."""

    _NAME = "one-vs-rest"


class UniversumClassifier(_Method):
    """One left/right classifier, with rest trials in both classes; rest lies between two cuts."""

    _NAME = "universum"


class CombinedClassifier(_Method):
    """Movement or rest, and then the universum classifier for the hand."""

    _NAME = "combined"
