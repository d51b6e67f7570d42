"""Event tables, as spreadsheets, MNE, EEGLAB, EDFbrowser and BIDS write them."""

import csv
import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from copy import copy
from datetime import datetime
from itertools import compress
from pathlib import Path
from statistics import median

from brainsonfire._base import read_text
from brainsonfire.eeg.files import Mark, Origin
from brainsonfire.errors import BofError

_TIMES = ("onset", "time", "seconds", "start", "timestamp", "timestamps", "sample", "latency")
_CODES = ("trial_type", "lane", "hand", "event", "label", "description", "code", "type", "value",
          "marker", "trigger", "side", "annotation", "event_type")  # fmt: skip
_SECONDS_IN = {"": 1.0, "s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 0.001, "msec": 0.001}
_UNIT = re.compile(r"(.*?)(?:_(s|sec|seconds|ms|msec|samples))?")
_COMMENT = re.compile(r"#(?![A-Z/0#]+[!?]?$)")  # but #N/A and #DIV/0! are broken cells
_EMPTY = ("", "n/a", "na", "nan", "-")
_NUMBER = re.compile(r"-?\d+([.,]\d*)?")
_MOST_LINES_NAMED = 10  # enough to find the pattern by

_CLOCK_TIME = re.compile(r"(?:(\d{4}-\d\d-\d\d)[T ])?(\d+):(\d\d):(\d\d(?:[.,]\d*)?)(?:Z|\+00:00)?")
_MNE_EVENT = re.compile(r"\s*(\d+)\s+(?:\d*\.\d+\s+)?-?\d+\s+(-?\d+)\s*")
_EPOCH = datetime(1970, 1, 1)
_Row = tuple[int, list[str]]


def read_event_table(
    path: Path,
    origin: Origin,
    wanted: Callable[[Mark], bool] = bool,
    remarks: list[str] | None = None,
) -> list[Mark]:
    """Read a table of events as marks, in seconds from the recording's first sample.

    Its header must name a column of times and one of codes; `duration` is optional. If there are
    several such columns, the first that give `wanted` events inside the recording are used.
    """
    remarks = [] if remarks is None else remarks
    if path.name.lower().endswith((".fif", ".fif.gz")):
        return _read_fif(path, origin)
    text = read_text(path)
    events = [_MNE_EVENT.fullmatch(line) for line in text.split("\n") if line.strip()]
    if events and all(events):
        return _of_mne_events([(int(e[1]), e[2]) for e in events if e], origin)
    if text.startswith("# MNE-Annotations"):  # they count from the measurement's start
        table = _find_table(re.sub(r"(?m)^# (?=onset)", "", text), path, remarks)
        marks = _marks(table.timed_by("onset", remarks), "onset", "description", origin, remarks)
        return [mark._replace(time=mark.time - origin.first_seconds) for mark in marks]
    table, readings = _find_table(text, path, remarks), []
    for time in (name for name in _TIMES if name in table.columns):
        said: list[str] = []
        timed = table.timed_by(time, said)
        by_code = [
            _marks(timed, time, code, origin, said) for code in _CODES if code in table.columns
        ]
        marks = next((m for m in by_code if any(map(wanted, m))), by_code[0])
        readings.append((marks, said))
        if any(0 <= mark.time <= origin.seconds for mark in marks):
            break
    else:
        marks, said = readings[0]
    remarks += dict.fromkeys(said)
    return marks


def _find_table(text: str, path: Path, remarks: list[str]) -> "_Table":
    for delimiter in "\t;,|":
        rows = _rows(text, delimiter, path)
        for header_line, header in [row for row in rows if not _is_comment(row)][:20]:
            columns = _columns(header)
            if not (columns.keys() & _TIMES and columns.keys() & _CODES):
                continue
            above = [row for row in rows if row[0] < header_line and not _is_comment(row)]
            below = [row for row in rows if row[0] > header_line and row[1] != header]
            # Titles are no events, but rows that were sorted above the header are.
            strays = [row for row in above if any(map(_NUMBER.fullmatch, row[1]))]
            remarks += _unused_rows(path, strays, "above the header")
            remarks += _unused_rows(path, list(filter(_is_comment, below)), "that begin with #")
            return _Table(path, [row for row in below if not _is_comment(row)], columns, delimiter)
    raise BofError(
        f"{path} needs a header row with a time column ({', '.join(_TIMES[:3])} or sample) "
        f"and a code column ({', '.join(_CODES[:5])}...)."
    )


def _is_comment(row: _Row) -> bool:
    return bool(_COMMENT.match(row[1][0]))


def _unused_rows(path: Path, rows: list[_Row], which: str) -> list[str]:
    """A remark that counts these rows and names their lines, if there are any."""
    if not rows:
        return []
    lines = ", ".join(str(line) for line, _ in rows[:_MOST_LINES_NAMED])
    more = " and more" if len(rows) > _MOST_LINES_NAMED else ""
    where = f"line{'s' * (len(rows) > 1)} {lines}{more}"
    return [f"In {path.name}, rows {which} are not used ({len(rows)}x): {where}."]


def _of_mne_events(events: Iterable[tuple[int, str]], origin: Origin) -> list[Mark]:
    """MNE counts samples from the measurement's start, which a cropped file lies after."""
    return [Mark(at / origin.sfreq - origin.first_seconds, 0.0, code) for at, code in events]


def _read_fif(path: Path, origin: Origin) -> list[Mark]:
    import mne

    with mne.use_log_level("error"):
        with suppress(Exception):  # then it holds annotations, or neither
            return _of_mne_events(
                [(at, str(code)) for at, _, code in mne.read_events(path)], origin
            )
        try:
            notes = mne.read_annotations(path)
        except Exception as error:
            raise BofError(
                f"{path} holds neither events nor annotations: {error!s:.200}"
            ) from error
    times = notes.onset - origin.first_seconds
    return list(map(Mark, times.tolist(), notes.duration.tolist(), map(str, notes.description)))


def _clock_seconds(cell: re.Match[str], origin: Origin) -> float:
    """Seconds from the first sample, given a date and time, a time of day or a stopwatch time."""
    seconds = 3600 * int(cell[2]) + 60 * int(cell[3]) + float(cell[4].replace(",", "."))
    began = origin.date or _EPOCH
    if cell[1]:
        day = datetime.fromisoformat(cell[1])
        if day != _EPOCH and not origin.date:
            raise ValueError("the recording has no date to count from; give the times in seconds")
        since = day - (_EPOCH if day == _EPOCH else began)  # MNE writes 1970 for no date
        return since.total_seconds() + seconds - origin.first_seconds
    of_day = (seconds - (began - datetime.combine(began, _EPOCH.time())).total_seconds()) % 86_400
    return of_day if of_day <= origin.seconds else seconds


def _rows(text: str, delimiter: str, path: Path) -> list[_Row]:
    reader = csv.reader(text.split("\n"), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise BofError(f"{path}, line {reader.line_num}: {error}.") from error
    return [row for row in rows if any(row[1])]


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

    def timed_by(self, name: str, remarks: list[str]) -> "_Table":
        """The table without the rows whose time in this column is `n/a`, as BIDS allows."""
        unknown = [cell.lower() == "n/a" for cell in self.cells(name)]
        remarks += _unused_rows(
            self.path, list(compress(self.rows, unknown)), f"whose {name} is n/a"
        )
        timed = copy(self)
        timed.rows = [row for row, is_unknown in zip(self.rows, unknown) if not is_unknown]
        return timed

    def cells(self, name: str) -> list[str]:
        position = self.columns[name][0]
        return [cells[position] if position < len(cells) else "" for _, cells in self.rows]

    def seconds(self, name: str, usual_unit: str, sfreq: float, blank: float) -> list[float]:
        unit = self.columns[name][1] or usual_unit
        scale = _SECONDS_IN.get(unit, 1 / sfreq)
        cells = [re.sub(r"[\s']", "", cell).replace("\u2212", "-") for cell in self.cells(name)]
        # In seconds, a lone comma or point is the decimal sign. In milliseconds or samples it may
        # separate thousands.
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


def _times(table: _Table, name: str, origin: Origin, remarks: list[str]) -> tuple[list[float], str]:
    """Seconds from the first sample, and the unit that the table has them in."""
    clocks = [_CLOCK_TIME.fullmatch(cell) for cell in table.cells(name)]
    if clocks and all(clocks):
        try:
            return [origin.of_elapsed(_clock_seconds(cell, origin)) for cell in clocks if cell], "s"
        except ValueError as error:
            raise BofError(
                f"{table.path}: the dates in '{name}' cannot be used: {error}."
            ) from error
    stated, sfreq = table.columns[name][1], origin.sfreq
    unit = stated or ("samples" if name in ("sample", "latency") else "s")
    if name == "latency" and not stated:
        # EEGLAB writes either samples or seconds under this name. Numbers small enough to be
        # seconds must be seconds: as samples, they would all lie in the first moments.
        as_given = table.seconds(name, "s", sfreq, blank=math.nan)
        unit = "s" if median(as_given or [0]) <= origin.seconds < math.inf else unit
        read_as = "seconds" if unit == "s" else unit
        remarks.append(f"'latency' is read as {read_as}. For milliseconds, call it 'latency (ms)'.")
    times = table.seconds(name, unit, sfreq, blank=math.nan)
    if unit == "samples":
        first = name == "latency"  # EEGLAB counts from one
        of_row = origin.of_row or (lambda row: row / sfreq)
        return [of_row(seconds * sfreq - first) for seconds in times], unit
    if origin.of_stamp and (name.startswith("timestamp") or min(times, default=0) > origin.seconds):
        stamped = list(map(origin.of_stamp, times))
        if any(map(math.isfinite, stamped)):
            return stamped, unit
    return list(map(origin.of_elapsed, times)), unit


def _marks(table: _Table, time: str, code: str, origin: Origin, remarks: list[str]) -> list[Mark]:
    times, unit = _times(table, time, origin, remarks)
    durations = [0.0] * len(times)
    if "duration" in table.columns:  # EEGLAB gives a moment the length of one sample
        stated = table.seconds("duration", unit, origin.sfreq, blank=0)
        durations = [seconds * (seconds > 1.5 / origin.sfreq) for seconds in stated]
    marks = list(map(Mark, times, durations, [cell or "(no code)" for cell in table.cells(code)]))
    if "channel" in table.columns:  # in BIDS, the channels that an event concerns
        lists = [re.findall(r"[^,|\s]+", c) if c != "n/a" else [] for c in table.cells("channel")]
        marks = [mark._replace(channels=tuple(own)) for mark, own in zip(marks, lists)]
    return marks
