"""Cross-validation, permutation tests and confidence intervals."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import stats

from brainsonfire._base import Bools, Floats
from brainsonfire.decoding.classifiers import contiguous_folds

CONFIDENCE = 0.95
_PERMUTATIONS = 4999  # with the data's own order 5,000, so p can be as small as 0.0002
_Result = TypeVar("_Result")


class Interval(NamedTuple):
    """A 95% confidence interval."""

    low: float
    high: float


def each_fold(count: int, test: Callable[[Bools], _Result]) -> list[_Result]:
    """Cross-validate over `count` trials in ten contiguous folds, and return each fold's result.

    `test` is given a mask of the trials that are held out. Two folds run at a time.
    """
    folds = contiguous_folds(count)
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(test, folds == np.unique(folds)[:, None]))


def difference_p(these: Floats, those: Floats) -> float:
    """The two-sided p value of a permutation test on the difference of the two groups' means."""
    pooled = np.r_[these, those]
    shuffled = np.random.default_rng(0).permuted(np.tile(pooled, (_PERMUTATIONS, 1)), axis=1)
    differences = shuffled[:, : len(these)].mean(axis=1) - shuffled[:, len(these) :].mean(axis=1)
    as_large = np.sum(np.abs(differences) >= abs(these.mean() - those.mean()) - 1e-12)
    return float((as_large + 1) / (_PERMUTATIONS + 1))


def share_interval(count: int, total: int) -> Interval | None:
    """Wilson's interval for the proportion `count / total`. None if `total` is zero."""
    if not total:
        return None
    return Interval(*map(float, stats.binomtest(count, total).proportion_ci(CONFIDENCE, "wilson")))


def rate_interval(count: int, minutes: float) -> Interval | None:
    """The exact interval for events a minute, if they come as a Poisson process."""
    if not minutes:
        return None
    tail = (1 - CONFIDENCE) / 2
    low, high = np.nan_to_num(stats.gamma.ppf([tail, 1 - tail], [count, count + 1]))
    return Interval(float(low / minutes), float(high / minutes))


def median_interval(values: list[float]) -> Interval | None:
    """The interval for the median, from order statistics. None for fewer than six values."""
    rank = int(stats.binom.ppf((1 - CONFIDENCE) / 2, len(values), 0.5)) if values else 0
    return Interval(sorted(values)[rank - 1], sorted(values)[-rank]) if rank else None
