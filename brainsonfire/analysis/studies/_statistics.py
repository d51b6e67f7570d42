"""The studies' statistics: comparing two conditions, and a decoder's chance level in a song."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from brainsonfire._base import Floats, Ints
from brainsonfire.decoding import Detection, Truth
from brainsonfire.events import Lane
from brainsonfire.outcome import Interval, share_interval

_PERMUTATIONS = 4999  # with the data's own order 5,000, so p can be as small as 0.0002
_SIGNS = {Lane.LEFT: -1, Lane.RIGHT: 1}
_FEWEST_STROKES = 3  # two shifts are the fewest that have a spread
_LONGEST_PATTERN = 16  # strokes; no decoder falls in with a longer one, such as a repeated verse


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


class Chance(NamedTuple):
    hit_rate: float
    """The mean hit rate of the same decisions, with the strokes' hands shifted along the song."""
    p: float
    """One-sided, for hitting as many strokes as were hit."""


def chance_level(strokes: Truth, detections: Sequence[Detection]) -> Chance | None:
    """Test whether the decided hands go with the true ones. None if there are too few strokes.

    A song gives away when the strokes come: to timing assist directly, and to any decoder through
    the sight and sound of the notes. So chance keeps every decision on the stroke that it
    answered, and only the hands are put to the test.

    The p value is the largest of three. Fisher's test is exact if the hands come in random order.
    The two from shifts also allow for a pattern, such as alternation or long runs of one hand,
    that a decoder could fall in with by luck.
    """
    if len(strokes.trials) < _FEWEST_STROKES:
        return None
    answers = {stroke: _SIGNS[found.lane] for found, stroke in strokes.match(detections) if stroke}
    true = np.array([_SIGNS[stroke.lane] for stroke in strokes.trials])
    decided = np.array([answers.pop(stroke, 0) for stroke in strokes.trials])  # 0: no answer
    hits = int(np.sum(decided == true))
    shifted = np.array([np.sum(decided == np.roll(true, by)) for by in range(1, len(true))])
    table = [[np.sum((true == a) & (decided == b)) for b in (-1, 1)] for a in (-1, 1)]
    p_shuffled = float(stats.fisher_exact(table, "greater").pvalue)
    spread = shifted.std(ddof=1)
    p_shifted = float(stats.norm.sf(hits, shifted.mean(), spread)) if spread else 0.0
    p = max(p_shuffled, p_shifted, _share_of_shifts_as_good(true, decided))
    return Chance(float(shifted.mean()) / len(true), p)


def _share_of_shifts_as_good(true: Ints, decided: Ints) -> float:
    """The share of the small shifts, either way, at which the decisions hit no fewer strokes.

    If a short pattern repeats, a shift by its length is as good as none, which a normal
    distribution does not expect. These shifts do not wrap around, as that would break the pattern.
    """
    hit, as_good = decided == true, []
    for by in range(1, min(_LONGEST_PATTERN, len(true) // 2) + 1):
        as_good.append(np.sum(decided[by:] == true[:-by]) >= hit[by:].sum())
        as_good.append(np.sum(decided[:-by] == true[by:]) >= hit[:-by].sum())
    return float(np.mean(as_good))
