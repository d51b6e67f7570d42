"""Comparing two conditions: a permutation test of their means, and an interval for a ratio."""

import math

import numpy as np
from scipy import stats

from brainsonfire._base import Floats
from brainsonfire.outcome import Interval, share_interval

_PERMUTATIONS = 4999  # with the data's own order 5,000, so p can be as small as 0.0002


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
