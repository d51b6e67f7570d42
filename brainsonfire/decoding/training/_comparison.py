"""Two models on the very same strokes: how they did, and whether the newer should take over."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from scipy.special import bdtrc

from brainsonfire.decoding.classifiers import SIGNIFICANCE
from brainsonfire.decoding.signal import Run
from brainsonfire.decoding.training._threshold import DecodedRun
from brainsonfire.eeg import Movement
from brainsonfire.outcome import Outcome

_ENOUGH_STROKES = 120
"""About two songs. The standard error of a difference is then under four hits in a hundred."""


class Score(NamedTuple):
    outcome: Outcome
    strokes_hit: set[tuple[Run, Movement]]
    hands_swapped: bool = False
    """Whether in some song it clearly chose the other hand, as when the pads were swapped."""

    def net_hits(self, false_alarms_per_min: float) -> float:
        """The hits, of which each false alarm over the budget undoes one."""
        allowed = false_alarms_per_min * self.outcome.minutes
        return self.outcome.hits - max(0.0, self.outcome.false_alarms - allowed)


def score_of(decoded: Iterable[tuple[Run, DecodedRun, float]]) -> Score:
    """Takes each run with a model's decoding of it, and the threshold to play that at."""
    by_block, strokes_hit = defaultdict[int, Outcome](Outcome), set[tuple[Run, Movement]]()
    for run, decoding, threshold in decoded:
        by_block[run.block] += decoding.outcome(threshold)
        strokes_hit |= {(run, stroke) for stroke in decoding.strokes_hit(threshold)}
    swapped = any(_clearly_more(song.wrong_hand, song.hits) for song in by_block.values())
    return Score(sum(by_block.values(), Outcome()), strokes_hit, swapped)


def _clearly_more(these: int, those: int) -> bool:
    """A binomial test against a coin toss."""
    return bool(bdtrc(these - 1, these + those, 0.5) < SIGNIFICANCE)


def should_take_over(new: Score, old: Score, false_alarms_per_min: float) -> bool:
    """Whether the new model is clearly better or, on enough strokes, not clearly worse.

    Clearly means by more than a standard error. A tie goes to the new model because it is tested
    at a disadvantage: each fold's model lacks a part of the data that the final one has. Were it
    made to win, learning would stop as soon as one more song gained less than that part.
    """
    if old.hands_swapped:
        return False  # the labels contradict each other, and cross-validation cannot be trusted
    if not _clearly_more(new.outcome.hits, new.outcome.wrong_hand):
        return False  # it does not decode these songs, so they can teach it nothing
    gain = new.net_hits(false_alarms_per_min) - old.net_hits(false_alarms_per_min)
    # As in McNemar's test, only the strokes that one model hit and the other missed are evidence.
    standard_error = math.sqrt(len(new.strokes_hit ^ old.strokes_hit))
    if new.outcome.movements >= _ENOUGH_STROKES:
        return gain >= -standard_error
    return gain > standard_error
