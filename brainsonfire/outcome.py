"""Hits, wrong hands and false alarms: their counts, rates and intervals, and their judgement.

Training, decoding a file and play all give an `Outcome`. The game imports this module at its start,
so NumPy and SciPy are imported only once an interval is asked for.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from functools import lru_cache
from statistics import median
from typing import NamedTuple

from brainsonfire._base import counted

CONFIDENCE = 0.95
_STRETCH_SECONDS = 15.0  # holds most of a cluster of false alarms, and a song still has several
_UNSEEN_CLUSTER = 3  # events; a short song may have missed every cluster, so none is assumed less
_PLAYABLE_HIT_RATE = 0.5  # below this, a player sees more misses than hits
_PLAYABLE_FALSE_ALARMS_PER_MIN = 12.0  # one in five seconds; more would drown the real strokes
_ENOUGH_MOVEMENTS = 30  # with fewer, a hit rate is unsure by about 20 points either way


class OutcomeKind(StrEnum):
    """What came of one detection."""

    HIT = "hit"
    WRONG_HAND = "wrong hand"
    FALSE_ALARM = "false alarm"
    EXCUSED = "excused"
    """It fell where nobody knows whether the player was at rest."""


class Interval(NamedTuple):
    """A 95% confidence interval."""

    low: float
    high: float


@dataclass
class Outcome:
    """How detections compare with the true movements. Outcomes can be added up."""

    movements: int = 0
    minutes: float = 0.0
    """The time in which a false alarm could occur: all but long movements and spoilt stretches."""
    fates: list[OutcomeKind] = field(default_factory=list)
    """The `outcomes`, under the name that users' programs know."""
    errors: list[float] = field(default_factory=list)
    """Of each hit: seconds from the movement to the time reported."""
    delays: list[float] = field(default_factory=list)
    """Of each hit: seconds from the movement to the decision."""
    false_alarm_times: list[float] = field(default_factory=list)
    """Of each false alarm: seconds from the start. In a sum, recordings are laid end to end."""

    def __post_init__(self) -> None:
        self.hits = self.outcomes.count(OutcomeKind.HIT)
        self.wrong_hand = self.outcomes.count(OutcomeKind.WRONG_HAND)
        self.false_alarms = self.outcomes.count(OutcomeKind.FALSE_ALARM)
        self.hit_rate = self.hits / max(self.movements, 1)
        self.wrong_hand_rate = self.wrong_hand / max(self.movements, 1)
        self.false_alarms_per_min = self.false_alarms / max(self.minutes, 1e-9)
        # The median of `delays`.
        self.delay = median(self.delays) if self.delays else None

    @classmethod
    def of_rates(
        cls,
        movements: int,
        hit_rate: float,
        wrong_hand_rate: float = 0.0,
        false_alarms_per_min: float = 0.0,
        delay: float | None = None,
    ) -> Outcome:
        """An outcome of which only the rates were kept, as in a model's card.

        Its single detections and its length are unknown. So it has no count of false alarms, no
        interval for them or for the delay, and cannot be added to another.
        """
        outcome = cls(movements)
        outcome.hit_rate, outcome.hits = hit_rate, round(hit_rate * movements)
        outcome.wrong_hand_rate = wrong_hand_rate
        outcome.wrong_hand = round(wrong_hand_rate * movements)
        outcome.false_alarms_per_min, outcome.delay = false_alarms_per_min, delay
        return outcome

    def __add__(self, other: Outcome) -> Outcome:
        if any(part.hits != part.outcomes.count(OutcomeKind.HIT) for part in (self, other)):
            raise ValueError("An outcome of which only the rates are known cannot be added.")
        end = max([60 * self.minutes, *self.false_alarm_times])
        return Outcome(
            self.movements + other.movements,
            self.minutes + other.minutes,
            self.outcomes + other.outcomes,
            self.errors + other.errors,
            self.delays + other.delays,
            self.false_alarm_times + [end + time for time in other.false_alarm_times],
        )

    def __repr__(self) -> str:
        return (
            f"<Outcome: {counted(self.hits, 'hit')} of {self.movements}, "
            f"{self.wrong_hand} wrong hand, {self.false_alarms_per_min:.1f} false alarms a minute>"
        )

    @property
    def outcomes(self) -> list[OutcomeKind]:
        """What came of each detection, in order of time."""
        return self.fates

    @property
    def hit_rate_interval(self) -> Interval | None:
        return share_interval(self.hits, self.movements)

    @property
    def false_alarms_interval(self) -> Interval | None:
        """In false alarms a minute. None if it is not known when they came."""
        if len(self.false_alarm_times) != self.false_alarms:
            return None
        return rate_interval(self.false_alarm_times, self.minutes)

    @property
    def delay_interval(self) -> Interval | None:
        """Of the median delay, in seconds."""
        return median_interval(self.delays)

    def as_json(self) -> dict[str, float | None]:
        return {
            "strokes": self.movements,
            "hits": self.hits,
            "wrong_hand": self.wrong_hand,
            "false_alarms_per_min": self.false_alarms_per_min,
            "delay": self.delay,
        }


class Judgement(Enum):
    """That a decoder is playable, or else the first thing to mend."""

    PLAYABLE = auto()
    MAYBE_NOT_THE_BRAIN = auto()
    TOO_LITTLE_DATA = auto()
    CHANCE = auto()
    FALSE_ALARMS = auto()
    FEW_HITS = auto()


def judge(outcome: Outcome, *, beats_chance: bool, confounded: bool) -> Judgement:
    """Whether a decoder with this outcome is playable.

    `confounded` says that something other than the brain could explain its hits.
    """
    if outcome.movements < _ENOUGH_MOVEMENTS:
        return Judgement.TOO_LITTLE_DATA
    if not beats_chance:
        return Judgement.CHANCE
    if outcome.false_alarms_per_min > _PLAYABLE_FALSE_ALARMS_PER_MIN:
        return Judgement.FALSE_ALARMS
    if outcome.hit_rate < _PLAYABLE_HIT_RATE:
        return Judgement.FEW_HITS
    return Judgement.MAYBE_NOT_THE_BRAIN if confounded else Judgement.PLAYABLE


@lru_cache(maxsize=1024)  # SciPy finds each end by a slow search
def share_interval(count: int, total: int) -> Interval | None:
    """The exact (Clopper-Pearson) interval for the proportion `count / total`. None for 0 / 0."""
    from scipy import stats

    if not total:
        return None
    return Interval(*map(float, stats.binomtest(count, total).proportion_ci(CONFIDENCE, "exact")))


def rate_interval(times: Sequence[float], minutes: float) -> Interval | None:
    """The interval for events a minute, if they may come in clusters. `times` are in seconds.

    This is the gamma interval of a Poisson count, widened in the manner of Fay and Feuer. The
    count's variance is measured between short stretches, and the upper end allows for one more
    cluster than was seen.
    """
    import numpy as np
    from scipy import stats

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
    from scipy import stats

    if not values:
        return None
    edges = stats.quantile_test(values).confidence_interval(CONFIDENCE)
    return Interval(*map(float, edges)) if all(map(math.isfinite, edges)) else None
