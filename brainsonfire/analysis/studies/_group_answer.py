"""The online experiment's answer for a group, with people as the unit.

Strokes of one person are not independent of each other, so each person gives one pair of rates
to each question, however many songs and sessions they played.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, log2
from typing import NamedTuple

import numpy as np
from scipy import stats

from brainsonfire._base import Floats
from brainsonfire.analysis.studies._findings import Study
from brainsonfire.analysis.studies._online import CARRIES_OVER_SHARE, CarriesOver, Totals
from brainsonfire.decoding.classifiers import SIGNIFICANCE
from brainsonfire.outcome import CONFIDENCE, Interval

_RESAMPLES = 9999  # enough to try every pattern of signs for up to 13 people
FEWEST_PEOPLE = ceil(-log2(SIGNIFICANCE))
"""With fewer, the sign-flip test cannot be significant even if everyone shows the effect."""


class Pair(NamedTuple):
    """One person's rates in two conditions, as fractions."""

    person: str
    tested: float
    reference: float


@dataclass(frozen=True)
class PairedTest:
    """Whether, over people, the tested rate exceeds `share` times the reference rate."""

    pairs: list[Pair]
    """Of at least two people."""
    share: float = 1.0
    of_shares: bool = True
    """Whether the values lie between 0 and 1, which then limits the interval."""

    @property
    def tested(self) -> float:
        return float(np.mean([pair.tested for pair in self.pairs]))

    @property
    def reference(self) -> float:
        return float(np.mean([pair.reference for pair in self.pairs]))

    @property
    def differences(self) -> Floats:
        return np.array([pair.tested - self.share * pair.reference for pair in self.pairs])

    @property
    def interval(self) -> Interval | None:
        """Student's interval for the mean difference. None if the people do not differ at all."""
        if np.allclose(self.differences, self.differences[0]):
            return None
        low, high = stats.ttest_1samp(self.differences, 0).confidence_interval(CONFIDENCE)
        if not self.of_shares:
            return Interval(float(low), float(high))
        return Interval(max(float(low), -self.share), min(float(high), 1.0))

    @cached_property
    def p_above(self) -> float:
        return float(sign_flip_p(self.differences))

    @cached_property
    def p_below(self) -> float:
        return float(sign_flip_p(-self.differences))

    @property
    def p_two_sided(self) -> float:
        return min(1.0, 2 * min(self.p_above, self.p_below))

    @property
    def smallest_p(self) -> float:
        """The p value if every person's difference had the same sign."""
        return max(0.5 ** len(self.pairs), 1 / (_RESAMPLES + 1))


@dataclass(frozen=True)
class GroupAnswer:
    """The tests for which at least two people played both conditions."""

    against_watching: dict[str, PairedTest]
    """For `real` and `air`: the share of the notes that were hit, against that when watching."""
    carry_over: PairedTest | None
    """The share of the strokes decoded in the air, against CARRIES_OVER_SHARE of the pads'."""

    def beats_watching(self, condition: str) -> bool:
        test = self.against_watching.get(condition)
        return test is not None and test.p_above < SIGNIFICANCE

    @property
    def carries_over(self) -> CarriesOver | None:
        """None without a test. A model that is no better than watching has nothing to carry."""
        if not (test := self.carry_over):
            return None
        if test.p_above < SIGNIFICANCE and self.beats_watching("air"):
            return CarriesOver.YES
        if test.p_below < SIGNIFICANCE and self.beats_watching("real"):
            return CarriesOver.NO
        return CarriesOver.NOT_SURE


def sign_flip_p(differences: Floats, resamples: int = _RESAMPLES) -> Floats:
    """The one-sided p value that the mean over the last axis, of people, is above zero.

    With no effect, each person's difference is as likely to be negative as positive. The p value
    is the share of all patterns of signs that give a mean at least as large as the one found.
    """
    result = stats.permutation_test(
        (differences,),
        np.mean,
        permutation_type="samples",
        vectorized=True,
        n_resamples=resamples,
        alternative="greater",
        axis=-1,
        random_state=0,
    )
    return np.asarray(result.pvalue)


def group_answer(people: Sequence[Sequence[Study]]) -> GroupAnswer | None:
    """Compare the conditions, given each person's sessions. None if no test can be made."""
    against_watching = {
        condition: PairedTest(pairs)
        for condition in ("real", "air")
        if len(pairs := _pairs(people, condition, "observe", _notes_hit)) > 1
    }
    pairs = _pairs(people, "air", "real", _strokes_decoded)
    carry_over = PairedTest(pairs, CARRIES_OVER_SHARE) if len(pairs) > 1 else None
    return GroupAnswer(against_watching, carry_over) if against_watching or carry_over else None


def _notes_hit(totals: Totals) -> float | None:
    return totals.notes_hit / totals.notes if totals.notes else None


def _strokes_decoded(totals: Totals) -> float | None:
    return totals.hits / totals.strokes if totals.strokes else None


def _pairs(
    people: Sequence[Sequence[Study]],
    tested: str,
    reference: str,
    rate: Callable[[Totals], float | None],
) -> list[Pair]:
    """Each person's two rates, averaged over those of their sessions that have both."""
    pairs = []
    for sessions in people:
        both = []
        for played in [study.online.conditions for study in sessions if study.online]:
            first, second = (rate(played[c]) if c in played else None for c in (tested, reference))
            if first is not None and second is not None:
                both.append((first, second))
        if both:
            pairs.append(Pair(sessions[0].person_label, *map(float, np.mean(both, axis=0))))
    return pairs
