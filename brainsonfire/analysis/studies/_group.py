"""Several sessions as a group: who counts as one person, and the average over people."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from brainsonfire.analysis.studies._findings import Study
from brainsonfire.analysis.studies._group_answer import GroupAnswer, group_answer
from brainsonfire.analysis.studies._labels import LabelTest, compare_labels
from brainsonfire.analysis.studies._rows import Row, pooled
from brainsonfire.sessions import group_by_person


@dataclass(frozen=True)
class Group:
    """People who are averaged together. Real and simulated EEG are never in one group."""

    simulated: bool
    people: list[list[Study]]
    """Each person's sessions."""
    copies: list[Study]
    """Sessions that are left out, because they repeat a recording of one that counts."""

    @property
    def sessions(self) -> list[Study]:
        """The sessions that count, person by person."""
        return [study for sessions in self.people for study in sessions]

    @cached_property
    def rows(self) -> list[Row]:
        """The means over people. A single session keeps its own rows, and its errors over folds."""
        if len(self.sessions) == 1:
            return self.sessions[0].rows
        return pooled([[row for study in own for row in study.rows] for own in self.people])

    @cached_property
    def online(self) -> GroupAnswer | None:
        return group_answer(self.people)

    @cached_property
    def label_tests(self) -> list[LabelTest]:
        return compare_labels(self.people)


def groups_of(studies: Sequence[Study]) -> list[Group]:
    """The real sessions, then the simulated ones. An empty group is left out."""
    groups = []
    for simulated in (False, True):
        if members := [study for study in studies if study.simulated == simulated]:
            originals, copies = _originals_and_copies(members)
            groups.append(Group(simulated, group_by_person(originals), copies))
    return groups


def tell_apart(studies: Sequence[Study]) -> list[Study]:
    """The same sessions, with a number for each of several people who have one code by accident."""
    people = group_by_person(studies)
    numbers: dict[int, int] = {}
    for sessions in people:
        namesakes = [other for other in people if other[0].person.has_code(sessions[0].participant)]
        for number, theirs in enumerate(namesakes if len(namesakes) > 1 else [], 1):
            numbers |= {id(study): number for study in theirs}
    return [replace(study, namesake=numbers.get(id(study))) for study in studies]


def _originals_and_copies(studies: Sequence[Study]) -> tuple[list[Study], list[Study]]:
    """Of sessions that share a recording, the one with the most recordings is the original."""
    seen: set[str] = set()
    copied: set[int] = set()
    for index, study in sorted(enumerate(studies), key=lambda pair: -len(pair[1].fingerprints)):
        if seen & study.fingerprints:
            copied.add(index)
        else:
            seen |= study.fingerprints
    return (
        [study for index, study in enumerate(studies) if index not in copied],
        [study for index, study in enumerate(studies) if index in copied],
    )
