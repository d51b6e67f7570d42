"""Cross-validation: making folds, testing on each, and whether luck could give the accuracy."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.special import bdtrc

from brainsonfire._base import Bools, Ints

SIGNIFICANCE = 0.01
_Result = TypeVar("_Result")


def make_folds(items: int, folds: int = 10, stratify: Ints | Bools | None = None) -> Ints:
    """The number of each item's fold. Items are trials, windows or songs, in order of time.

    Folds are contiguous and never shuffled, because neighbours in time are alike. Ten is the
    papers' number. With fewer items than folds, each item is a fold. Given the items' labels as
    `stratify`, each class is divided by itself, so that every fold has its share of each.
    """
    classes = np.zeros(items) if stratify is None else stratify
    assigned = np.zeros(items, int)
    for label in np.unique(classes):
        members = np.flatnonzero(classes == label)
        assigned[members] = np.arange(len(members)) * min(folds, len(members)) // len(members)
    return assigned


def cross_validate(
    folds: Ints, fit_and_test: Callable[[Ints, Ints], Iterable[_Result]], threads: int = 1
) -> list[_Result]:
    """Each item's result, from a model that was fitted without its fold, in the items' order.

    `folds` is as from `make_folds`. For each fold, `fit_and_test(training, held_out)` gets two
    arrays of indices. It must fit everything on the first, and give one result for each of the
    second. `threads` is how many folds are worked on at once.
    """

    def test(fold: int) -> dict[int, _Result]:
        training, held_out = np.flatnonzero(folds != fold), np.flatnonzero(folds == fold)
        return dict(zip(held_out.tolist(), fit_and_test(training, held_out), strict=True))

    results: dict[int, _Result] = {}
    with ThreadPoolExecutor(threads) as pool:
        for of_fold in (pool.map if threads > 1 else map)(test, np.unique(folds)):
            results |= of_fold
    return [results[item] for item in range(len(folds))]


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
        right, folds = labels == decisions, make_folds(len(labels))
        by_fold = [right[folds == fold].mean() for fold in np.unique(folds)]
        chance = float(np.bincount(labels).max() / len(labels))
        error = float(np.std(by_fold, ddof=1) / np.sqrt(len(by_fold)))
        return cls(
            float(right.mean()), error, chance, float(bdtrc(right.sum() - 1, len(right), chance))
        )

    @property
    def above_chance(self) -> bool:
        return self.p < SIGNIFICANCE
