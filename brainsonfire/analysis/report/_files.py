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
from brainsonfire.analysis.report._json import JsonObject, report_as_json
from brainsonfire.analysis.report._page import render_page
from brainsonfire.analysis.report._written import NUMBERS, checksum, written_report
from brainsonfire.analysis.studies import Study

PAGE = "report.html"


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


def _csv(document: JsonObject) -> bytes:
    """The numbers of report.json, one to a row."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["participant", "session", "simulated", "condition", "measure", "value"])
    averages = [
        group | {"person": "average", "session": ""}
        for group in document["groups"]
        if group["sessions"] > 1
    ]
    for entry in document["participants"] + averages:
        who = [_as_text(entry["person"]), _as_text(entry["session"]), entry["simulated"]]
        for condition, found in entry["conditions"].items():
            tested = {"lrp_test": entry.get("imagined_lrp")} if condition == "imagined" else {}
            writer.writerows(
                [*who, condition, name, f"{value:.6g}"] for name, value in _flat(found | tested)
            )
        for song in entry.get("live", []):
            writer.writerows(
                [*who, song["condition"], name, f"{value:.6g}"]
                for name, value in _flat(song, f"live.{song['block']}")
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
    replace_file(folder / "report.csv", _csv(document))
    replace_file(folder / PAGE, page.encode(errors="replace"))
