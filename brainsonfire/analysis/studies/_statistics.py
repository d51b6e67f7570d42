"""Cross-validation and permutation tests."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, TypeVar

import numpy as np
from scipy.special import bdtrc

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.decoding.classifiers import contiguous_folds

Numbers = dict[str, Any]
SIGNIFICANCE = 0.01
_PERMUTATIONS = 4999
_Result = TypeVar("_Result")


class Accuracy(NamedTuple):
    mean: float
    standard_error: float
    """Over the folds, as in the papers."""
    chance: float
    """Of always answering the largest class."""
    p: float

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


def each_fold(count: int, test: Callable[[Bools], _Result]) -> list[_Result]:
    """Call `test` with each of ten contiguous held-out stretches, two at a time."""
    folds = contiguous_folds(count)
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(test, folds == np.unique(folds)[:, None]))


def difference_p(these: Floats, those: Floats) -> float:
    """Two-sided: how often shuffling the two groups gives so large a difference of means."""
    pooled = np.r_[these, those]
    shuffled = np.random.default_rng(0).permuted(np.tile(pooled, (_PERMUTATIONS, 1)), axis=1)
    differences = shuffled[:, : len(these)].mean(axis=1) - shuffled[:, len(these) :].mean(axis=1)
    as_large = np.sum(np.abs(differences) >= abs(these.mean() - those.mean()) - 1e-12)
    return float((as_large + 1) / (_PERMUTATIONS + 1))
