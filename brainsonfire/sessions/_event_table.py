"""Event tables, as spreadsheets save them."""

import csv
import math
import re
from collections.abc import Callable
from pathlib import Path

from brainsonfire._base import read_text
from brainsonfire.eeg.files import Mark
from brainsonfire.errors import BofError

_TIMES = ("onset", "time", "seconds", "start", "timestamp", "sample", "latency")
_CODES = ("trial_type", "lane", "hand", "event", "label", "description", "code", "type", "value",
          "marker", "trigger", "side")  # fmt: skip
_SECONDS_IN = {"": 1.0, "s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 0.001}
_UNIT = re.compile(r"(.*?)(?:_(s|sec|seconds|ms|samples))?")
_COMMENT = re.compile(r"#(?![A-Z/0#]+[!?]?$)")  # but #N/A and #DIV/0! are broken cells
_EMPTY = ("", "n/a", "na", "nan", "-")

_Row = tuple[int, list[str]]


def read_event_table(path: Path, sfreq: float, wanted: Callable[[Mark], bool] = bool) -> list[Mark]:
    """Needs a column of times and one of codes, named in a header; `duration` is optional.

    Of several columns of codes, the first that has a `wanted` one is taken.
    """
    text = read_text(path)
    for delimiter in "\t;,|":
        rows = _rows(text, delimiter, path)
        for at, (_, cells) in enumerate(rows[:20]):
            columns = _columns(cells)
            times, codes = ([c for c in names if c in columns] for names in (_TIMES, _CODES))
            if times and codes:
                table = _Table(
                    path, [row for row in rows[at + 1 :] if row[1] != cells], columns, delimiter
                )
                readings = [_marks(table, times[0], code, sfreq) for code in codes]
                return next((marks for marks in readings if any(map(wanted, marks))), readings[0])
    raise BofError(
        f"{path} needs a header row with a time column ({', '.join(_TIMES[:3])} or sample) "
        f"and a code column ({', '.join(_CODES[:5])}...)."
    )


def _rows(text: str, delimiter: str, path: Path) -> list[_Row]:
    reader = csv.reader(text.split("\n"), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise BofError(f"{path}, line {reader.line_num}: {error}.") from error
    return [row for row in rows if any(row[1]) and not _COMMENT.match(row[1][0])]


def _columns(header: list[str]) -> dict[str, tuple[int, str]]:
    """Each name's position and unit: `Onset (ms)` is `onset` in `ms`."""
    columns: dict[str, tuple[int, str]] = {}
    for position, cell in enumerate(header):
        match = _UNIT.fullmatch(re.sub(r"\W+", "_", cell.lower()).strip("_"))
        assert match
        columns.setdefault(match[1].replace("trialtype", "trial_type"), (position, match[2] or ""))
    return columns


class _Table:
    def __init__(
        self, path: Path, rows: list[_Row], columns: dict[str, tuple[int, str]], delimiter: str
    ) -> None:
        self.path, self.rows, self.columns = path, rows, columns
        width = max(position for position, _ in columns.values()) + 1
        for line, cells in rows:
            if any(cells[width:]):
                cure = " Decimal commas need semicolons or tabs between columns."
                hint = cure if delimiter == "," else ""
                raise BofError(f"{path}, line {line}: more cells than the header has.{hint}")

    def cells(self, name: str) -> list[str]:
        position = self.columns[name][0]
        return [cells[position] if position < len(cells) else "" for _, cells in self.rows]

    def seconds(self, name: str, usual_unit: str, sfreq: float, blank: float) -> list[float]:
        unit = self.columns[name][1] or usual_unit
        scale = _SECONDS_IN.get(unit, 1 / sfreq)
        cells = [re.sub(r"[\s']", "", cell).replace("\u2212", "-") for cell in self.cells(name)]
        # In seconds, a lone comma or point is the decimal sign. In whole units it may group.
        grouped = [cell for cell in cells if re.fullmatch(r"-?[1-9]\d{0,2}([.,]\d{3})+", cell)]
        if scale != 1 and grouped and all(c in grouped or c.isdecimal() for c in cells):
            raise BofError(f"{self.path}: '{grouped[0]}' is ambiguous. Save it without grouping.")
        values = []
        for (line, _), cell in zip(self.rows, cells):
            if "," in cell and "." in cell:
                cell = cell.replace(min(",.", key=cell.rfind), "")
            try:
                value = blank if cell.lower() in _EMPTY else float(cell.replace(",", "."))
            except ValueError:
                value = math.nan
            if not math.isfinite(value):
                raise BofError(f"{self.path}, line {line}: the {name} '{cell:.30}' is no number.")
            values.append(value * scale)
        return values


def _marks(table: _Table, time: str, code: str, sfreq: float) -> list[Mark]:
    unit = table.columns[time][1] or ("samples" if time in ("sample", "latency") else "s")
    times = table.seconds(time, unit, sfreq, blank=math.nan)
    if time == "latency" and unit == "samples":  # EEGLAB counts from one
        times = [seconds - 1 / sfreq for seconds in times]
    durations = [0.0] * len(times)
    if "duration" in table.columns:  # and gives a moment the length of one sample
        stated = table.seconds("duration", unit, sfreq, blank=0)
        durations = [seconds * (seconds > 1.5 / sfreq) for seconds in stated]
    return list(map(Mark, times, durations, table.cells(code)))
