"""The main results of several sessions, and their average."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass
from statistics import fmean, stdev
from typing import TypeVar

from brainsonfire.analysis.studies._findings import Findings, Study
from brainsonfire.analysis.studies._melody import MuAccuracy
from brainsonfire.config import Signals

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Estimate:
    """An accuracy, as a fraction."""

    mean: float
    standard_error: float | None
    """Over the folds for one session. For a group, over its sessions: None if only one has it."""


@dataclass(frozen=True)
class PlaySummary:
    hit_rate: float
    signals: Signals
    """For a group, `brain` only if every member's model was held to the brain."""


@dataclass(frozen=True)
class Summary:
    """The main results of one condition, for one session or averaged over a group."""

    left_right: Estimate | None
    methods: dict[str, Estimate]
    """For each of Grootswagers' five methods."""
    continuous: dict[str, PlaySummary]
    """By recipe."""
    mu_intervals: dict[str, MuAccuracy]
    """For toe movement, by the time into the trial."""

    @classmethod
    def of(cls, found: Findings) -> Summary:
        hands = found.left_right
        return cls(
            Estimate(hands.mean, hands.standard_error) if hands else None,
            {name: Estimate(a.mean, a.standard_error) for name, a in found.methods.items()},
            {
                recipe: PlaySummary(play.hit_rate, play.verdict.signals)
                for recipe, play in found.continuous.items()
            },
            found.melody.intervals if found.melody else {},
        )


@dataclass(frozen=True)
class Group:
    """Sessions that are averaged together. Real and simulated EEG are never in one group."""

    simulated: bool
    members: list[Study]

    @property
    def average(self) -> dict[str, Summary]:
        """By condition. Each result is averaged over the members that have it."""
        each = [
            {condition: Summary.of(found) for condition, found in study.conditions.items()}
            for study in self.members
        ]
        return each[0] if len(each) == 1 else _by_key(_mean_summary, each)


def groups_of(studies: Sequence[Study]) -> list[Group]:
    """The real sessions, then the simulated ones. An empty group is left out."""
    return [
        Group(simulated, members)
        for simulated in (False, True)
        if (members := [study for study in studies if study.simulated == simulated])
    ]


def _by_key(
    combine: Callable[[list[_Value]], _Value], tables: Sequence[Mapping[str, _Value]]
) -> dict[str, _Value]:
    """For each key, combine its values from all the tables that have it."""
    keys = dict.fromkeys(key for table in tables for key in table)
    return {key: combine([table[key] for table in tables if key in table]) for key in keys}


def _mean_summary(summaries: list[Summary]) -> Summary:
    left_right = [summary.left_right for summary in summaries if summary.left_right]
    return Summary(
        _mean_estimate(left_right) if left_right else None,
        _by_key(_mean_estimate, [summary.methods for summary in summaries]),
        _by_key(_mean_play, [summary.continuous for summary in summaries]),
        _by_key(_mean_mu_accuracy, [summary.mu_intervals for summary in summaries]),
    )


def _mean_estimate(estimates: list[Estimate]) -> Estimate:
    means = [estimate.mean for estimate in estimates]
    return Estimate(fmean(means), stdev(means) / len(means) ** 0.5 if len(means) > 1 else None)


def _mean_play(plays: list[PlaySummary]) -> PlaySummary:
    brain_alone = all(play.signals == "brain" for play in plays)
    return PlaySummary(fmean(play.hit_rate for play in plays), "brain" if brain_alone else "all")


def _mean_mu_accuracy(accuracies: list[MuAccuracy]) -> MuAccuracy:
    return MuAccuracy(*map(fmean, zip(*map(astuple, accuracies))))
