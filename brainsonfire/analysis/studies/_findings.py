"""The results of one session, and of each of its conditions."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from brainsonfire.analysis.studies._continuous import Play, Plays
from brainsonfire.analysis.studies._imagery import ImageryResult
from brainsonfire.analysis.studies._live import LiveSong
from brainsonfire.analysis.studies._methods import Methods
from brainsonfire.analysis.studies._online import OnlineAnswer, online_answer
from brainsonfire.analysis.studies._rows import Part, Result, Row
from brainsonfire.analysis.studies._versteeg import Lrp, LrpTest, Potentials
from brainsonfire.decoding.classifiers import Accuracy
from brainsonfire.sessions import Block, Person

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Findings:
    """The results of one condition, or of its blocks with one label."""

    movements: int
    results: dict[str, Result] = field(default_factory=dict)
    """Of the studies that applied, by title."""
    skipped: tuple[str, ...] = ()
    """In words, why each missing analysis could not be done."""

    def result(self, kind: type[_Result]) -> _Result | None:
        """The result of that type, if its study applied."""
        return next((one for one in self.results.values() if isinstance(one, kind)), None)

    def rows(self) -> Iterator[Row]:
        yield Row("", "movements", self.movements, released_key="movements")
        for title, result in self.results.items():
            yield from (replace(row, study=title) for row in result.rows())
        yield Row("", "skipped", list(self.skipped), pool=None, released_key="skipped")

    @property
    def left_right(self) -> Accuracy | None:
        """The accuracy of telling the hands apart, with Versteeg's preprocessing."""
        return potentials.left_right if (potentials := self.result(Potentials)) else None

    @property
    def lrp(self) -> Lrp | None:
        return potentials.lrp if (potentials := self.result(Potentials)) else None

    @property
    def tuned(self) -> Play | None:
        """How the tuned recipe did in continuous play."""
        return plays.by_recipe["tuned"] if (plays := self.result(Plays)) else None


@dataclass(frozen=True)
class ImaginedLrp:
    """Versteeg's question: is there a lateralised readiness potential in imagined movement?"""

    test: LrpTest
    p_against: dict[str, float]
    """For `real` and `observe`, if they have an LRP: the p value for a difference from it."""


@dataclass(frozen=True)
class Study:
    """The results of one session."""

    session: str
    """The name of the session's folder."""
    participant: str
    simulated: bool
    remarks: list[str]
    """In words, anything unusual that was noticed while the session was read."""
    conditions: dict[str, Findings]
    live: list[LiveSong] = field(default_factory=list)
    """One for each block that was played by EEG."""
    labels: dict[Part, Findings] = field(default_factory=dict, kw_only=True)
    """For each label in each condition: the results of those blocks alone."""
    live_set_aside: list[Block] = field(default_factory=list, kw_only=True)
    """The blocks that were played by EEG and then set aside, usually to be redone."""
    participant_tag: str = field(default="", kw_only=True)
    """See `Person.tag`."""
    namesake: int | None = field(default=None, kw_only=True)
    """Counts from 1, if several people in the report have this code by accident."""
    fingerprints: frozenset[str] = field(default=frozenset(), kw_only=True)
    """Of its recordings, by which a copy of the session is recognised."""
    methods: Methods | None = field(default=None, kw_only=True)

    @property
    def person(self) -> Person:
        return Person(self.participant, self.participant_tag)

    @property
    def person_label(self) -> str:
        """The code, with a number if it is not this person's alone: `P01 #2`."""
        return f"{self.participant} #{self.namesake}" if self.namesake else self.participant

    @property
    def imagery(self) -> ImageryResult | None:
        imagined = self.conditions.get("imagined")
        return imagined.result(ImageryResult) if imagined else None

    @property
    def parts(self) -> dict[Part, Findings]:
        """The whole conditions, and then the labels."""
        return {Part(name): found for name, found in self.conditions.items()} | self.labels

    @cached_property
    def rows(self) -> list[Row]:
        return [
            replace(row, person=self.person_label, condition=part.condition, label=part.label)
            for part, found in self.parts.items()
            for row in found.rows()
        ]

    @cached_property
    def imagined_lrp(self) -> ImaginedLrp | None:
        lrps = {name: found.lrp for name, found in self.conditions.items() if found.lrp}
        if not (imagined := lrps.get("imagined")):
            return None
        others = [name for name in ("real", "observe") if name in lrps]
        return ImaginedLrp(
            imagined.test(), {name: imagined.p_against(lrps[name]) for name in others}
        )

    @cached_property
    def online(self) -> OnlineAnswer | None:
        return online_answer(self.live, self.live_set_aside)
