"""The report's files: the page, the figures and the numbers."""

import csv
import io
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import matplotlib

from brainsonfire._base import replace_file
from brainsonfire.analysis.report._figures import FIGURE_STYLE
from brainsonfire.analysis.report._json import JsonObject, keyed_values, report_as_json
from brainsonfire.analysis.report._page import render_page
from brainsonfire.analysis.report._written import (
    NUMBERS,
    PAGE,
    SPREADSHEET,
    checksum,
    written_report,
)
from brainsonfire.analysis.studies import Row, Study, groups_of

_COLUMNS = "participant", "session", "simulated", "condition", "measure", "value", "label", "method"


def _flat(value: Any, name: str = "") -> Iterator[tuple[str, float]]:
    """Every number in a JSON value with its path, such as `continuous.tuned.hit_rate`."""
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flat(inner, f"{name}.{key}" if name else str(key))
    elif isinstance(value, int | float):
        yield name, float(value)


def _as_text(name: str) -> str:
    """Put a quote before a name that starts like a formula, or a spreadsheet would run it."""
    return (
        f"'{name}"
        if name.lstrip().startswith(("=", "+", "-", "@")) or name[:1] in ("\t", "\r")
        else name
    )


def _session_rows(entry: JsonObject) -> Iterator[Row]:
    """What a session has beside its studies' rows: the test of an imagined LRP, and its songs."""
    for measure, value in (entry["imagined_lrp"] or {}).items():
        yield Row("lrp_test", measure, value, condition="imagined")
    for song in entry["live"]:
        for measure, value in song.items():
            yield Row(
                f"live.{song['block']}",
                measure,
                value,
                condition=song["condition"],
                label=song["label"],
            )


def _csv(studies: list[Study], document: JsonObject) -> bytes:
    """Every number of the rows, one to a line. The column `measure` holds its whole JSON key."""
    tables = [
        (study.person_label, study.session, study.simulated, [*study.rows, *_session_rows(entry)])
        for study, entry in zip(studies, document["participants"], strict=True)
    ]
    tables += [("average", "", g.simulated, g.rows) for g in groups_of(studies) if g.sessions[1:]]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_COLUMNS)
    for person, session, simulated, rows in tables:
        who = _as_text(person), _as_text(session), simulated
        writer.writerows(
            [*who, row.condition, name, f"{number:.6g}", _as_text(row.label), row.method]
            for row in rows
            for key, value in keyed_values(row)
            for name, number in _flat(value, key)
        )
    return text.getvalue().encode("utf-8-sig")


def write_report(studies: list[Study], folder: Path, step: Callable[[str], None]) -> None:
    document = report_as_json(studies)
    with matplotlib.rc_context(FIGURE_STYLE):
        page, figures = render_page(studies, step)
    # An earlier report may have been of other people, whose figures must not stay behind.
    for earlier in written_report(folder).figures:
        earlier.unlink()
    # The record comes before the figures, so that none is unrecorded if the program is killed.
    record = {"figure_files": {f"{name}.svg": checksum(svg) for name, svg in figures.items()}}
    numbers = json.dumps(document | record, indent=1, allow_nan=False)
    replace_file(folder / NUMBERS, numbers.encode())
    for name, svg in figures.items():
        replace_file(folder / "figures" / f"{name}.svg", svg)
    replace_file(folder / SPREADSHEET, _csv(studies, document))
    replace_file(folder / PAGE, page)
