"""From a score at every frame to one event a movement."""

from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.decoding.signal._filters import History
from brainsonfire.decoding.signal._resample import FRAME_RATE_HZ
from brainsonfire.decoding.signal._run import Timing
from brainsonfire.events import Lane

_SOON_FRAMES = 1.0
"""A peak predicted within this many frames is answered now. At 1.5, 3 notes in 100 are lost."""
_CLEAR_HAND = 1.0
"""Log-odds, about 3 to 1. While the hand is less clear than this, waiting may change it."""


class Peak(NamedTuple):
    time: float
    """Of the movement, in seconds from the first frame."""
    decided: int
    """The newest frame used."""
    score: float
    hand: float
    """Log-odds of right over left."""
    early: bool = False
    """Whether it is predicted and not yet seen. The gate drops the real peak that follows."""

    @property
    def lane(self) -> Lane:
        return Lane.RIGHT if self.hand > 0 else Lane.LEFT


def look_ahead_frames(timing: Timing) -> int:
    """Two frames; one where the window itself reaches past the movement."""
    return 2 if timing.lag <= 1 else 1


class PeakFinder:
    """Finds each score that is the highest from a refractory time before to the look-ahead after.

    If the recipe predicts a peak, that is offered at once too, with the score that it has so far.
    The real peak can only be higher, so early answers need no false-alarm budget of their own.
    """

    def __init__(self, timing: Timing, refractory_seconds: float) -> None:
        self._timing = timing
        self._ahead = look_ahead_frames(timing)
        self._behind = max(1, round(refractory_seconds * FRAME_RATE_HZ))
        self._history = History(self._behind + self._ahead)
        self._frames = 0

    def push(self, stages: Floats) -> list[Peak]:
        """Take a recipe's scores, a row a frame."""
        joined, first = self._history(stages), self._frames
        self._frames += len(stages)
        scores, behind = joined[:, 0].tolist(), self._behind
        peaks = []
        for row in range(len(stages)):
            around = scores[row : row + behind + self._ahead + 1]
            frame = first + row - self._ahead
            if around.index(max(around)) == behind and frame >= self._timing.window:
                before, top, after = around[behind - 1 : behind + 2]
                between = (before - after) / (2 * (before - 2 * top + after))  # a parabola's top
                time = float(frame + between - self._timing.lag) / FRAME_RATE_HZ
                peaks.append(Peak(time, first + row, float(top), float(joined[row + behind, 1])))
            elif stages.shape[1] > 2 and around[-1] == max(around) and frame >= self._timing.window:
                score, hand, due = stages[row].tolist()
                if due <= _SOON_FRAMES and abs(hand) >= _CLEAR_HAND:
                    ahead = min(max(due, 0) - self._timing.lag, 0)
                    peaks.append(
                        Peak((first + row + ahead) / FRAME_RATE_HZ, first + row, score, hand, True)
                    )
        return peaks


class Gate:
    """Lets a peak through if it is high enough, and the last one is long enough ago."""

    def __init__(self, refractory_seconds: float) -> None:
        self._refractory = refractory_seconds
        self._last = -np.inf

    def passes(self, peak: Peak, threshold: float) -> bool:
        if peak.score < threshold or peak.time - self._last < self._refractory:
            return False
        self._last = peak.time
        return True
