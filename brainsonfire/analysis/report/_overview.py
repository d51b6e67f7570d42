"""The overview: for each condition and label, a table of the sessions and their average."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial

from brainsonfire._base import counted
from brainsonfire.analysis.report._figures import Show
from brainsonfire.analysis.report._group import copies_in_words
from brainsonfire.analysis.report._html import Html, plain_cell, share_cell, table, tag, with_error
from brainsonfire.analysis.report._wording import part_title, participant_label
from brainsonfire.analysis.studies import Group, LiveTotals, Part, Row
from brainsonfire.wording import percent

_Cells = dict[str, str | None]
"""One line of a table, by the columns' headings."""


def overview_section(group: Group, plain_studies: Collection[str]) -> Iterator[Html]:
    """`plain_studies` are the titles of the studies whose rows are all shown, as they are."""
    tables: list[Html] = []
    parts = dict.fromkeys(row.part for row in group.rows)
    for part in sorted(parts, key=lambda part: part.label):
        title = part_title(part)
        tables += _table(title, group, part, _main_cells)
        tables += _table(f"{title}: played by EEG", group, part, _live_cells)
        for study in sorted(plain_studies):
            tables += _table(f"{title}: {study}", group, part, partial(_plain_cells, study))
    if not tables and not group.copies:
        return  # as with long notes alone, which have a section of their own
    yield tag("h2", "Overview of the simulated participants" if group.simulated else "Overview")
    yield from (tag("p", line, class_="warning") for line in copies_in_words(group))
    yield from tables
    yield tag(
        "p",
        "Chance is about 50%. For the five methods that is always answering rest; guessing "
        "gives 37%. Brackets hold 95% confidence intervals: a group's are across its people.",
        class_="note",
    )


def _table(
    title: str, group: Group, part: Part, cells_of: Callable[[list[Row]], _Cells]
) -> Iterator[Html]:
    """A line for each session that has the part, and one for the group. Nothing if empty."""

    def cells(rows: list[Row]) -> _Cells:
        return cells_of([row for row in rows if row.part == part])

    if not (average := cells(group.rows)):
        return
    lines = [(participant_label(s), cells(s.rows)) for s in group.sessions if part in s.parts]
    if len(group.sessions) > 1:
        people = sum(any(cells(study.rows) for study in own) for own in group.people)
        lines.append((f"Group average ({counted(people, 'person', 'people')})", average))
    yield table([title, *average], ([name, *map(own.get, average)] for name, own in lines))


def _main_cells(rows: list[Row]) -> _Cells:
    """The accuracies and the hits in play for drumming, and the accuracies for toes."""
    values = {row.key: row.value for row in rows}
    cells: _Cells = {}
    for row in rows:
        if row.key == "left_right":
            cells["left / right"] = with_error(*row.value)
        elif row.key.startswith("methods."):
            cells[row.method] = with_error(*row.value)
        elif row.key == "continuous.tuned.hit_rate":
            of_all = values["continuous.tuned.signals"] == "all"
            cells["hits in play"] = f"{share_cell(row)}" + (" (all signals)" if of_all else "")
        elif row.method.startswith("melody.intervals."):
            interval = row.method.removeprefix("melody.intervals.")
            if row.measure in ("lda", "svm"):
                cells[f"{row.measure.upper()} {interval}"] = percent(row.value)
            elif row.measure == "rhythms":
                control = percent(values[f"{row.method}.rhythms_control"]) or "none"
                cells[f"rhythms (control) {interval}"] = f"{row.value:.0%} ({control})"
    return cells


def live_totals_section(totals: LiveTotals, show: Show) -> Iterator[Html]:
    cells = _live_cells(totals.rows())
    yield table(list(cells), [list(cells.values())])


def _live_cells(rows: Iterable[Row]) -> _Cells:
    """The totals of the songs that were played by EEG. Empty if there were none."""
    if not (of := {row.measure: row for row in rows if row.method == "live"}):
        return {}
    cells = {"songs": f"{of['songs'].value:.3g}", "notes hit": share_cell(of["notes_hit_rate"])}
    if "hit_rate" in of:
        cells["strokes hit"] = share_cell(of["hit_rate"])
        cells["by chance"] = percent(of["chance_rate"].value)
        cells["false alarms / min"] = plain_cell(of["false_alarms_per_min"])
    return cells


def _plain_cells(study: str, rows: list[Row]) -> _Cells:
    return {f"{row.method} {row.measure}": plain_cell(row) for row in rows if row.study == study}
