"""Cross-validation and permutation tests."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np

from brainsonfire._base import Bools, Floats
from brainsonfire.decoding.classifiers import contiguous_folds

Numbers = dict[str, Any]
_PERMUTATIONS = 4999
_Result = TypeVar("_Result")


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
