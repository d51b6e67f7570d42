"""Comparing a protocol's labels, within each person and across the people.

The tests are those that compare conditions. Here they are two-sided, because nothing says which
of two labels should be the better.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy import stats

from brainsonfire.analysis.studies._findings import Study
from brainsonfire.analysis.studies._group_answer import Pair, PairedTest
from brainsonfire.analysis.studies._rows import Part, mean_of
from brainsonfire.analysis.studies._versteeg import Lrp
from brainsonfire.sessions import CONDITIONS


class Measure(NamedTuple):
    key: str
    """Of its rows."""
    title: str
    total: str = ""
    """For a share: the key of the rows with the number that it is a share of."""


_LRP = Measure("lrp.microvolts", "LRP, \u00b5V")
MEASURES = (
    Measure("live.hit_rate", "strokes hit in play by EEG", "live.strokes"),
    Measure("live.notes_hit_rate", "notes hit in play by EEG", "live.notes"),
    Measure("live.false_alarms_per_min", "false alarms a minute in play by EEG"),
    Measure("continuous.tuned.hit_rate", "strokes hit offline", "continuous.tuned.strokes"),
    Measure("continuous.tuned.false_alarms_per_min", "false alarms a minute offline"),
    Measure("left_right", "trials with the correct hand, offline", "left_right_trials"),
    _LRP,
    Measure("imagery.played.share", "long notes won as played", "imagery.played.notes"),
    Measure("imagery.learnt.share", "long notes won after learning", "imagery.learnt.notes"),
    Measure("imagery.at_once.share", "long notes won at once", "imagery.at_once.notes"),
)
"""What labels are compared by."""


class PersonTest(NamedTuple):
    """One person's values under two labels, from all their sessions."""

    person: str
    first: float
    second: float
    p: float | None
    """None for false alarms, which come in clusters: they are tested only across people."""


@dataclass(frozen=True)
class LabelTest:
    """Two labels, compared by one measure."""

    first: Part
    second: Part
    measure: Measure
    people: list[PersonTest]
    """Those who have the measure under both labels."""

    @cached_property
    def across(self) -> PairedTest | None:
        """None with only one person."""
        pairs = [Pair(one.person, one.first, one.second) for one in self.people]
        return PairedTest(pairs, of_shares=bool(self.measure.total)) if pairs[1:] else None


def labelled_parts(people: Sequence[Sequence[Study]]) -> list[Part]:
    """Sorted, so that the order does not depend on who happens to be named first."""
    parts = {part for sessions in people for study in sessions for part in study.labels}
    return sorted(parts, key=lambda part: (part.label, CONDITIONS.index(part.condition)))


def compare_labels(people: Sequence[Sequence[Study]]) -> list[LabelTest]:
    """Every two labels, by every measure that somebody has under both."""
    tests = []
    for first, second in _parts_to_compare(labelled_parts(people)):
        for measure in MEASURES:
            each = (_within(sessions, first, second, measure) for sessions in people)
            if known := [test for test in each if test]:
                tests.append(LabelTest(first, second, measure, known))
    return tests


def _parts_to_compare(parts: Sequence[Part]) -> Iterator[tuple[Part, Part]]:
    """Two labels meet within each condition that they share. If they share none, across them."""
    for one, other in combinations(dict.fromkeys(part.label for part in parts), 2):
        pairs = [(a, b) for a in parts if a.label == one for b in parts if b.label == other]
        yield from [(a, b) for a, b in pairs if a.condition == b.condition] or pairs


def _within(
    sessions: Sequence[Study], first: Part, second: Part, measure: Measure
) -> PersonTest | None:
    person, parts = sessions[0].person_label, (first, second)
    values = [_values(sessions, part, measure) for part in parts]
    if not all(values):
        return None
    if measure.total:
        counts = [(sum(round(v * n) for v, n in own), sum(n for _, n in own)) for own in values]
        p = float(stats.fisher_exact([[won, total - won] for won, total in counts]).pvalue)
        one, other = (won / total for won, total in counts)
        return PersonTest(person, one, other, p)
    if measure == _LRP:
        this, that = (_all_trials(sessions, part) for part in parts)
        return PersonTest(person, this.microvolts, that.microvolts, this.p_against(that))
    one, other = (fmean(value for value, _ in own) for own in values)
    return PersonTest(person, one, other, None)


def _values(sessions: Sequence[Study], part: Part, measure: Measure) -> list[tuple[float, int]]:
    """From each session that has the measure: its value and, for a share, its total."""
    values = []
    for study in sessions:
        of = {row.key: row.value for row in study.rows if row.part == part}
        total = of.get(measure.total) if measure.total else 1
        if total and of.get(measure.key) is not None:
            values.append((mean_of(of[measure.key]), total))
    return values


def _all_trials(sessions: Sequence[Study], part: Part) -> Lrp:
    found = [study.labels[part] for study in sessions if part in study.labels]
    lrps = [one.lrp for one in found if one.lrp]
    return Lrp(*(np.concatenate(of_hand) for of_hand in zip(*lrps)))
