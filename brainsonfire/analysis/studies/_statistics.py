"""Cross-validation, permutation tests and confidence intervals."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import stats

from brainsonfire._base import Bools, Floats
from brainsonfire.decoding.classifiers import contiguous_folds

CONFIDENCE = 0.95
_PERMUTATIONS = 4999  # with the data's own order 5,000, so p can be as small as 0.0002
_STRETCH_SECONDS = 15.0  # holds most of a cluster of false alarms, and a song still has several
_UNSEEN_CLUSTER = 3  # events; a short song may have missed every cluster, so none is assumed less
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
    """The two-sided p value of a permutation test on the difference of the two groups' means.

    The statistic is Welch's t, so that groups of unequal size and spread do not pass as different.
    """

    def size_of_t(a: Floats, b: Floats, axis: int) -> Floats:
        variance = sum(group.var(axis, ddof=1) / group.shape[axis] for group in (a, b))
        return np.abs(a.mean(axis) - b.mean(axis)) / np.sqrt(variance + 1e-24)

    test = stats.permutation_test(
        (these, those), size_of_t, n_resamples=_PERMUTATIONS, alternative="greater", random_state=0
    )
    return float(test.pvalue)


@lru_cache(maxsize=1024)  # SciPy finds each end by a slow search
def share_interval(count: int, total: int) -> Interval | None:
    """The exact (Clopper-Pearson) interval for the proportion `count / total`. None for 0 / 0."""
    if not total:
        return None
    return Interval(*map(float, stats.binomtest(count, total).proportion_ci(CONFIDENCE, "exact")))


def ratio_interval(count: int, total: int, base_count: int, base_total: int) -> Interval:
    """The interval for `count / total` divided by `base_count / base_total`, which is not zero.

    It is built from the two shares' exact intervals (Donner and Zou's MOVER method). SciPy's
    `relative_risk` uses a normal approximation, which fails when none or all of a total count.
    """

    def lowest_ratio(top: tuple[int, int], bottom: tuple[int, int]) -> float:
        top_interval, bottom_interval = share_interval(*top), share_interval(*bottom)
        assert top_interval
        assert bottom_interval
        top_share, bottom_share = top[0] / top[1], bottom[0] / bottom[1]
        # The smaller root r of: top_term - 2 * both * r + bottom_term * r ** 2 = 0.
        top_term = top_share**2 - (top_share - top_interval.low) ** 2
        bottom_term = bottom_share**2 - (bottom_interval.high - bottom_share) ** 2
        both = top_share * bottom_share
        return top_term / (both + math.sqrt(both**2 - top_term * bottom_term)) if top[0] else 0.0

    share, base = (count, total), (base_count, base_total)
    return Interval(lowest_ratio(share, base), 1 / lowest_ratio(base, share))


def rate_interval(times: Sequence[float], minutes: float) -> Interval | None:
    """The interval for events a minute, if they may come in clusters. `times` are in seconds.

    This is the gamma interval of a Poisson count, widened in the manner of Fay and Feuer. The
    count's variance is measured between short stretches, and the upper end allows for one more
    cluster than was seen.
    """
    if not minutes:
        return None
    count, tail = len(times), (1 - CONFIDENCE) / 2
    stretch_of_each = (np.maximum(times, 0) // _STRETCH_SECONDS).astype(int)
    by_stretch = np.bincount(
        stretch_of_each, minlength=max(2, int(60 * minutes / _STRETCH_SECONDS))
    )
    excess = by_stretch - by_stretch.mean()
    spill = 2 * max(0.0, excess[1:] @ excess[:-1])  # a cluster may span two stretches
    measured = len(by_stretch) * by_stretch.var(ddof=1) + spill
    # A variance from a few stretches is itself unsure, which Student's t allows for.
    widening = (stats.t.ppf(tail, len(by_stretch)) / stats.norm.ppf(tail)) ** 2
    variance = max(count, widening * measured)  # never less than Poisson's
    cluster = max(_UNSEEN_CLUSTER, by_stretch.max())

    def quantile(share: float, mean: float, variance: float) -> float:
        return float(stats.gamma.ppf(share, mean**2 / variance, scale=variance / mean)) / minutes

    low = quantile(tail, count, variance) if count else 0.0
    return Interval(low, quantile(1 - tail, count + cluster, variance + cluster**2))


def median_interval(values: list[float]) -> Interval | None:
    """The interval for the median, from order statistics. None for fewer than six values."""
    if not values:
        return None
    edges = stats.quantile_test(values).confidence_interval(CONFIDENCE)
    return Interval(*map(float, edges)) if np.isfinite(edges).all() else None
