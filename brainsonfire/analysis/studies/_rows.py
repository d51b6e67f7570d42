"""The table of results, from which come the overview, the JSON, the CSV and a group's means."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any, NamedTuple, Protocol

from scipy import stats

from brainsonfire.outcome import CONFIDENCE, Interval, share_interval

ByPerson = Sequence[Sequence[Any]]
"""The values of one measure: for each person, one from each of their sessions that has it."""


class Part(NamedTuple):
    """The blocks of one condition that have one label. With an empty label, all its blocks."""

    condition: str
    label: str = ""


class Estimate(NamedTuple):
    """A mean, such as an accuracy."""

    mean: float
    standard_error: float | None
    """Over the folds for one session. For a group, over its people: None if there is only one."""


def mean_of(value: float | Estimate) -> float:
    return value.mean if isinstance(value, Estimate) else value


def student_margin(values: Any) -> Any:
    """Half the width of Student's interval for the mean over the first axis, of two or more."""
    return stats.t.ppf((1 + CONFIDENCE) / 2, len(values) - 1) * stats.sem(values, axis=0)


def mean_over_people(people: ByPerson) -> float | Estimate | None:
    """Average within each person first, so that many sessions do not give a person more weight.

    Values that are None are left out. The mean of estimates is an estimate, whose standard error
    is that between the people.
    """
    known = [[value for value in own if value is not None] for own in people]
    if not (known := [own for own in known if own]):
        return None
    if not isinstance(known[0][0], Estimate):
        return fmean(map(fmean, known))
    means = [fmean(estimate.mean for estimate in own) for own in known]
    return Estimate(fmean(means), float(stats.sem(means)) if len(means) > 1 else None)


@dataclass(frozen=True)
class Row:
    """One result. A study gives the first fields, and the rest are filled in for it."""

    method: str
    """What was tried, such as `continuous.tuned`. Each dot is a level of nesting in the JSON."""
    measure: str
    """What was measured of it, such as `hit_rate`."""
    value: Any
    """A number, an `Estimate` or None. If `pool` is None, anything that JSON can hold."""
    pool: Callable[[ByPerson], Any] | None = mean_over_people
    """Gives a group's value. None if a group has none, as for p values, words and maps."""
    released_key: str = ""
    """Where earlier releases put it in the JSON, if not at `method.measure`."""
    study: str = ""
    """The title that the study has in `STUDIES`."""
    person: str = ""
    """Empty in a group's rows."""
    condition: str = ""
    label: str = ""
    """The protocol's label of the blocks. Empty for a result of the whole condition."""
    interval: Interval | None = None
    """Of a share: exact for one session, and Student's across the people for a group."""

    @property
    def part(self) -> Part:
        return Part(self.condition, self.label)

    @property
    def key(self) -> str:
        """Its path within its condition in the JSON, and its name in the CSV."""
        return self.released_key or f"{self.method}.{self.measure}"


class Result(Protocol):
    """What a study found in one condition of one session."""

    def rows(self) -> Iterable[Row]: ...


def numbers(method: str, **values: float | None) -> list[Row]:
    """A row for each measure. A group gets their means."""
    return [Row(method, measure, value) for measure, value in values.items()]


def share(method: str, measure: str, count: int, total: int) -> Row:
    """A row for `count / total`, with its interval. Its value is None if the total is zero."""
    value = count / total if total else None
    return Row(method, measure, value, interval=share_interval(count, total))


def details(method: str, **values: object) -> list[Row]:
    """A row for each measure that has no meaningful mean. A group does not get them."""
    return [Row(method, measure, value, pool=None) for measure, value in values.items()]


def pooled(people: Sequence[Iterable[Row]]) -> list[Row]:
    """A group's rows, from the rows of all of each person's sessions."""
    first: dict[tuple[str, str, str], Row] = {}
    values: dict[tuple[str, str, str], list[list[Any]]] = {}
    shares = set()
    for person, rows in enumerate(people):
        for row in rows:
            what = row.condition, row.label, row.key
            if what not in first:
                first[what], values[what] = row, [[] for _ in people]
            if row.interval:
                shares.add(what)
            values[what][person].append(row.value)
    return [
        replace(
            row,
            person="",
            value=row.pool(values[what]),
            interval=_interval_of_shares(values[what]) if what in shares else None,
        )
        for what, row in first.items()
        if row.pool
    ]


def _interval_of_shares(people: ByPerson) -> Interval | None:
    """None unless at least two people differ."""
    known = [[value for value in own if value is not None] for own in people]
    means = [fmean(own) for own in known if own]
    if len(set(means)) < 2:
        return None
    mean, margin = fmean(means), float(student_margin(means))
    return Interval(max(0.0, mean - margin), min(1.0, mean + margin))
