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
