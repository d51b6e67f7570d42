"""The report's files: the page, the figures and the numbers."""

import csv
import io
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

import matplotlib

from brainsonfire._base import replace_file
from brainsonfire.analysis.report._figures import FIGURE_STYLE
from brainsonfire.analysis.report._page import render_page
from brainsonfire.analysis.studies import Numbers, Study

PAGE = "report.html"
_NOT_AVERAGED = (
    "left_right_p",
    "p",
    "confusion",
    "warnings",
    "skipped",
    "reference",
    "beats_chance",
    "playable",
    "signals",
    "set_aside",
    "advice",
    "all_signals_hit_rate",
    "listens_to",
    "artefact_at",
)


def _average(values: list[Any]) -> Any:
    """Key by key, over the participants who have each."""
    present = [value for value in values if value is not None]
    if present and isinstance(present[0], dict):
        keys = dict.fromkeys(key for value in present for key in value if key not in _NOT_AVERAGED)
        return {key: _average([value.get(key) for value in present]) for key in keys}
    return fmean(present) if present else None


def _error(values: list[float | None]) -> float | None:
    present = [value for value in values if value is not None]
    return stdev(present) / len(present) ** 0.5 if len(present) > 1 else None


def _group(people: list[Numbers]) -> Numbers:
    """The average, with standard errors over the participants."""
    if len(people) == 1:
        return people[0]["conditions"]
    group = _average([own["conditions"] for own in people])
    for condition, found in group.items():
        each = [own["conditions"][condition] for own in people if condition in own["conditions"]]
        found["left_right_se"] = _error([own["left_right"] for own in each])
        found["methods_se"] = {
            m: _error([own["methods"].get(m) for own in each]) for m in found["methods"]
        }
        for recipe, play in found["continuous"].items():
            kinds = [own["continuous"][recipe]["signals"] for own in each if own["continuous"]]
            play["signals"] = "all" if "all" in kinds else "brain"
    return group


def collect_numbers(studies: list[Study]) -> Numbers:
    """`conditions` averages the real participants, and the simulated ones only if all are."""
    people = [study.numbers() for study in studies]
    groups = [
        {"simulated": simulated, "participants": len(members), "conditions": _group(members)}
        for simulated in (False, True)
        if (members := [own for own in people if own["simulated"] == simulated])
    ]
    return {
        "simulated": any(s.simulated for s in studies),
        "conditions": groups[0]["conditions"],
        "groups": groups,
        "live": [block for own in people for block in own["live"]],
        "participants": people,
    }


def _flat(value: Any, name: str = "") -> Iterator[tuple[str, float]]:
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flat(inner, f"{name}.{key}" if name else str(key))
    elif isinstance(value, int | float):
        yield name, float(value)


def _as_text(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return (
        f"'{name}"
        if name.lstrip().startswith(("=", "+", "-", "@")) or name[:1] in ("\t", "\r")
        else name
    )


def _csv(numbers: Numbers) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["participant", "session", "simulated", "condition", "measure", "value"])
    averages = [
        group | {"participant": "average", "session": ""}
        for group in numbers["groups"]
        if group["participants"] > 1
    ]
    for own in numbers["participants"] + averages:
        who = [_as_text(own["participant"]), _as_text(own["session"]), own["simulated"]]
        for condition, found in own["conditions"].items():
            tested = {"lrp_test": own.get("imagined_lrp")} if condition == "imagined" else {}
            writer.writerows(
                [*who, condition, name, f"{value:.6g}"] for name, value in _flat(found | tested)
            )
        for song in own.get("live", []):
            writer.writerows(
                [*who, song["condition"], name, f"{value:.6g}"]
                for name, value in _flat(song, f"live.{song['block']}")
            )
    return text.getvalue().encode("utf-8-sig")


def write_report(studies: list[Study], folder: Path, step: Callable[[str], None]) -> Numbers:
    numbers = collect_numbers(studies)
    with matplotlib.rc_context(FIGURE_STYLE):
        page, figures = render_page(studies, numbers, step)
    for name, svg in figures.items():
        replace_file(folder / "figures" / f"{name}.svg", svg)
    replace_file(folder / "report.json", json.dumps(numbers, indent=1, allow_nan=False).encode())
    replace_file(folder / "report.csv", _csv(numbers))
    replace_file(folder / PAGE, page.encode(errors="replace"))
    return numbers
