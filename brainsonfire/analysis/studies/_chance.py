"""What a decoder would hit by chance, if it had the song to go by and no EEG.

A song gives away when the strokes come: to timing assist directly, and to any decoder through the
sight and sound of the notes. So chance keeps every decision on the stroke that it answered, and
only the hands are put to the test.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from brainsonfire._base import Ints
from brainsonfire.decoding import Detection, Truth
from brainsonfire.events import Lane

_SIGNS = {Lane.LEFT: -1, Lane.RIGHT: 1}
_FEWEST_STROKES = 3  # two shifts are the fewest that have a spread
_LONGEST_PATTERN = 16  # strokes; no decoder falls in with a longer one, such as a repeated verse


class Chance(NamedTuple):
    hit_rate: float
    """The mean hit rate of the same decisions, with the strokes' hands shifted along the song."""
    p: float
    """One-sided, for hitting as many strokes as were hit."""


def chance_level(strokes: Truth, detections: Sequence[Detection]) -> Chance | None:
    """Test whether the decided hands go with the true ones. None if there are too few strokes.

    The p value is the larger of two. Fisher's test is exact if the hands come in random order.
    The circular shifts also allow for a pattern, such as alternation or long runs of one hand,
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
    return Chance(float(shifted.mean()) / len(true), max(p_shuffled, _p_shifted(hits, shifted)))


def _p_shifted(hits: int, shifted: Ints) -> float:
    """How far `hits` stands out from the hits at each shift, as the tail of a t distribution.

    A short pattern that repeats gives a few shifts far more hits than that distribution expects.
    So the result is at least the share of the small shifts, either way, that hit as many.
    """
    small_shifts = np.r_[shifted[:_LONGEST_PATTERN], shifted[-_LONGEST_PATTERN:]]
    as_good = float(np.mean(small_shifts >= hits))
    if not (spread := shifted.std(ddof=1)):
        return as_good
    return max(as_good, float(stats.t.sf((hits - shifted.mean()) / spread, len(shifted) - 1)))
