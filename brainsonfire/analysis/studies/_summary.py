"""The main results of one condition, for one session or for a group."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass, fields
from typing import TypeVar

from brainsonfire.analysis.studies._findings import Findings
from brainsonfire.analysis.studies._group import Estimate, Group
from brainsonfire.analysis.studies._melody import MuAccuracy
from brainsonfire.config import Signals

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class PlaySummary:
    hit_rate: float
    signals: Signals
    """For a group, `brain` only if every session's model was held to the brain."""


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


def summarise(group: Group) -> dict[str, Summary]:
    """By condition, `Group.mean` of each result. A single session keeps its errors over folds."""
    each = [
        {condition: Summary.of(found) for condition, found in study.conditions.items()}
        for study in group.sessions
    ]
    return each[0] if len(each) == 1 else _by_key(group, _mean_summary, each)


# Below, each list has one item for each of the group's sessions: None if that session lacks it.


def _by_key(
    group: Group,
    combine: Callable[[Group, list[_Value | None]], _Value],
    tables: Sequence[Mapping[str, _Value]],
) -> dict[str, _Value]:
    """For each key that any table has, combine its values."""
    keys = dict.fromkeys(key for table in tables for key in table)
    return {key: combine(group, [table.get(key) for table in tables]) for key in keys}


def _mean_summary(group: Group, summaries: list[Summary | None]) -> Summary:
    each = [summary or Summary(None, {}, {}, {}) for summary in summaries]
    left_right = [summary.left_right for summary in each]
    return Summary(
        _mean_estimate(group, left_right) if any(left_right) else None,
        _by_key(group, _mean_estimate, [summary.methods for summary in each]),
        _by_key(group, _mean_play, [summary.continuous for summary in each]),
        _by_key(group, _mean_mu_accuracy, [summary.mu_intervals for summary in each]),
    )


def _mean_estimate(group: Group, estimates: list[Estimate | None]) -> Estimate:
    return _mean(group, [estimate.mean if estimate else None for estimate in estimates])


def _mean_play(group: Group, plays: list[PlaySummary | None]) -> PlaySummary:
    hit_rate = _mean(group, [play.hit_rate if play else None for play in plays]).mean
    brain_alone = all(play.signals == "brain" for play in plays if play)
    return PlaySummary(hit_rate, "brain" if brain_alone else "all")


def _mean_mu_accuracy(group: Group, accuracies: list[MuAccuracy | None]) -> MuAccuracy:
    missing = (None,) * len(fields(MuAccuracy))
    columns = zip(*(astuple(accuracy) if accuracy else missing for accuracy in accuracies))
    *always, controls = columns
    control = group.mean(controls)  # a cap may have no electrodes for it
    means = [_mean(group, column).mean for column in always]
    lda, lda_variance, svm, svm_variance, rhythms, rhythms_variance = means
    return MuAccuracy(
        lda,
        lda_variance,
        svm,
        svm_variance,
        rhythms,
        rhythms_variance,
        control.mean if control else None,
    )


def _mean(group: Group, values: Sequence[float | None]) -> Estimate:
    estimate = group.mean(values)
    assert estimate, "a key is only listed if some session has it"
    return estimate
