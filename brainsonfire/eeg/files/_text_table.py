"""A headset's table of samples as text: comments, perhaps a header, and a row a sample."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from brainsonfire._base import Floats, counted, limits, read_text
from brainsonfire.eeg import check_size
from brainsonfire.errors import BofError

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
DATE = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d+)?")
PROGRAMS = (
    "the OpenBCI GUI, BrainFlow, muse-lsl, Mind Monitor, OpenViBE, EmotivPRO or Unicorn Recorder"
)
# A spreadsheet's error, such as #NUM! or #N/A, is a damaged cell and begins no comment.
_COMMENT = re.compile(r'[ "]*(%|#(?!N/A|[A-Z/0]+[!?]))')
_MOST_PREAMBLE_LINES = 40
UNIX_SECONDS = (1e9, 1e10)
"""The range of Unix time stamps in seconds. Larger ones are in milliseconds."""


class TextTable:
    def __init__(self, path: Path) -> None:
        lines = read_text(path, limits.TABLE_BYTES).split("\n", limits.TABLE_ROWS)
        if len(lines) > limits.TABLE_ROWS:
            raise BofError(f"It is past the limit of {limits.TABLE_ROWS} rows.")
        body = [
            n for n, line in enumerate(lines) if line.strip(',;\t "') and not _COMMENT.match(line)
        ]
        if len(body) < _MOST_PREAMBLE_LINES:
            raise BofError("It is no table of samples: it has too few rows.")
        if numbered := re.match(r"(,?)0,1,2,3,", lines[body[0]]):  # pandas' titles, and its index
            body.pop(0)
            lines = [line.partition(",")[2] for line in lines] if numbered[1] else lines
        self._plain = _plain_form(lines[body[len(body) // 2]])
        width = len(self.cells(lines[body[len(body) // 2]]))
        check_size(limits.MIN_RATE_HZ, width, "It")
        width = self._fill_last_column(lines, body, width)

        def is_data(number: int) -> bool:
            cells = self.cells(lines[number])
            # The OpenBCI GUI may begin with a row of zeros.
            return (
                len(cells) == width
                and bool(_NUMBER.fullmatch(cells[0]) or DATE.fullmatch(cells[0]))
                and any(c.strip("0.") for c in cells)
            )

        if (first := next(filter(is_data, body[:_MOST_PREAMBLE_LINES]), None)) is None:
            raise BofError(
                f"It is no table of samples from {PROGRAMS}: its rows do not begin with a number "
                f"or a full date, but like {lines[body[len(body) // 2]][:30]!r}."
            )
        self.preamble = "\n".join(lines[:first])
        titles = [self.cells(line.lstrip("%#")) for line in lines[:first]]
        named = (
            cells
            for cells in titles
            if sum(map(bool, cells)) > 2
            and not _NUMBER.fullmatch(cells[1])
            and not cells[0].lower().startswith("title:")  # EmotivPRO's line about the recording
        )
        self.header = next((cells for cells in named if len(cells) in (width, width + 1)), [])[
            :width
        ]
        self.damaged_lines = [
            number + 1
            for number, cells in enumerate(titles)
            if sum(bool(_NUMBER.fullmatch(c) and c.strip("0.")) for c in cells) > max(2, width / 3)
            and number in body[:_MOST_PREAMBLE_LINES]
        ]
        """Lines before the first whole row that seem to be samples too, counted from 1."""
        if not is_data(body[-1]):  # the recording was cut off in it
            body.pop()
        repeated = set(lines[:first])  # as where two files were joined
        self._numbers = [n for n in body if n >= first and lines[n] not in repeated]
        self._rows = [self._plain(lines[number]) for number in self._numbers]
        self.first = ",".join(self.cells(lines[first])).rstrip(",").split(",")
        for number, row in zip(self._numbers, self._rows):
            if row.count(",") != width - 1:
                raise BofError(
                    f"Line {number + 1} has {counted(row.count(',') + 1, 'cell')}, "
                    f"and the others {width}."
                )

    def _fill_last_column(self, lines: list[str], body: list[int], width: int) -> int:
        """Complete the lines of programs that leave out a last cell. Returns the table's width."""
        for position, number in enumerate(body[:_MOST_PREAMBLE_LINES]):
            titles = [title.lower() for title in self.cells(lines[number])]
            if titles[-1] == "elements":  # Mind Monitor fills it only in the rows of events
                short, width = body[position + 1 :], len(titles)
            elif titles[0] == "timestamps" and len(titles) == width - 1:
                # muse-lsl begins the column of markers when the first comes, and gives it no title.
                lines[number] += _delimiter(lines[number]) + "Marker"
                short = body[position + 1 : -1]
            else:
                continue
            delimiter = _delimiter(lines[number])
            for row in short:
                if self._plain(lines[row]).count(",") == width - 2:
                    lines[row] += delimiter
            break
        return width

    def drop_rows_without(self, columns: Sequence[int]) -> None:
        """Leave out the rows in which all these columns are empty."""
        split = (row.split(",") for row in self._rows)
        kept = [n for n, cells in enumerate(split) if any(cells[c].strip() for c in columns)]
        if len(kept) < _MOST_PREAMBLE_LINES:
            raise BofError("It has too few rows with samples.")
        self._rows, self._numbers = [self._rows[n] for n in kept], [self._numbers[n] for n in kept]

    def cells(self, line: str) -> list[str]:
        return [cell.strip() for cell in self._plain(line).split(",")]

    def is_numeric(self, column: int) -> bool:
        """Whether any of the first rows has a number in this column."""
        rows = self._rows[:_MOST_PREAMBLE_LINES]
        cells = [row.split(",")[column].strip() for row in rows]
        return any(_NUMBER.fullmatch(cell) or cell.lower() == "nan" for cell in cells)

    def text(self, column: int) -> list[str]:
        return [row.split(",")[column].strip() for row in self._rows]

    def numbers(self, columns: Sequence[int]) -> Floats:
        try:
            values = np.loadtxt(self._rows, delimiter=",", usecols=columns, ndmin=2, comments=None)
        except ValueError as error:
            at = re.search(r"at row (\d+)", str(error))
            line = f"Line {self._numbers[int(at[1])] + 1}" if at else "A line"
            raise BofError(f"{line} has a cell that is no number.") from error
        return values


def seconds_in(table: TextTable, column: int) -> Floats:
    """A column of time stamps as seconds, be they seconds, Unix milliseconds or dates."""
    if DATE.fullmatch(table.first[column]):
        return seconds_of_dates(table.text(column))
    stamps = table.numbers([column])[:, 0]
    if not np.isfinite(stamps).all():
        raise BofError("Some of its time stamps are no numbers.")
    return stamps / 1000 if np.median(stamps) > UNIX_SECONDS[1] else stamps


def seconds_of_dates(cells: list[str]) -> Floats:
    """Dates and times as seconds. They name no time zone, so they are taken as UTC."""
    try:
        dates = np.array(cells, "datetime64[us]")
    except ValueError as error:
        raise BofError(f"One of its time stamps is no date: {error}.") from error
    if np.isnat(dates).any():
        raise BofError("Some of its time stamps are empty.")
    return dates.astype(np.int64) / 1e6


def stamp_column(table: TextTable) -> int | None:
    """The last column that holds Unix time stamps."""

    def is_unix(cell: str) -> bool:
        with suppress(ValueError):
            return any(UNIX_SECONDS[0] < float(cell) / unit < UNIX_SECONDS[1] for unit in (1, 1000))
        return False

    return next((n for n, cell in reversed(list(enumerate(table.first))) if is_unix(cell)), None)


def _delimiter(row: str) -> str:
    return next((sign for sign in ";\t|" if sign in row.strip()), ",")


def _plain_form(row: str) -> Callable[[str], str]:
    """How to give rows like this one commas between cells, and points in numbers."""
    delimiter = _delimiter(row)
    if re.match(r"\d+, -?\d+,\d+, ", row):  # the old GUI, where decimals take a comma
        delimiter = ", "

    def plain(line: str) -> str:
        line = line.replace('"', "").replace("\u2212", "-").replace("\xa0", " ")
        line = (
            line
            if delimiter == ","
            else line.replace(",", ".").replace(delimiter.replace(",", "."), ",")
        )
        return line

    return plain
