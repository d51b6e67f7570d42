"""An accuracy over contiguous folds, and whether luck could give it."""

from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc

from brainsonfire._base import Ints
from brainsonfire.decoding.classifiers._logistic import contiguous_folds

SIGNIFICANCE = 0.01


class Accuracy(NamedTuple):
    mean: float
    standard_error: float
    """Over the folds, as in the papers."""
    chance: float
    """The accuracy of always answering the largest class."""
    p: float
    """The binomial probability of doing this well by chance."""

    @classmethod
    def of(cls, labels: Ints, decisions: Ints) -> "Accuracy":
        right, folds = labels == decisions, contiguous_folds(len(labels))
        by_fold = [right[folds == fold].mean() for fold in np.unique(folds)]
        chance = float(np.bincount(labels).max() / len(labels))
        error = float(np.std(by_fold, ddof=1) / np.sqrt(len(by_fold)))
        return cls(
            float(right.mean()), error, chance, float(bdtrc(right.sum() - 1, len(right), chance))
        )

    @property
    def above_chance(self) -> bool:
        return self.p < SIGNIFICANCE
