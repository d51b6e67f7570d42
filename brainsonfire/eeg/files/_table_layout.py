"""What each column of a table of samples holds, whichever program wrote it."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.eeg.files._text_table import DATE, TextTable
from brainsonfire.errors import BofError

UNIX_SECONDS = (1e9, 1e10)
"""The range of Unix time stamps in seconds. Larger ones are in milliseconds."""


class Event(NamedTuple):
    """An event at a time on the clock of the table's stamps."""

    stamp: float
    duration: float
    code: str
    aliases: tuple[str, ...] = ()


class Layout(NamedTuple):
    sfreq: float
    """0 if only the stamps can tell."""
    signals: dict[int, str]
    """By column, the label."""
    counter: int | None
    stamp: int | None
    markers: dict[int, str]
    packet_kind: int | None = None
    """The column that says what a Cyton's columns of digital inputs hold."""
    unit: str = "uV"
    """Of the signals. Empty if the table does not say."""
    doubts: tuple[tuple[int, int], ...] = ()
    """Columns that say that a sample is no true measurement, each with the value that says so."""
    events: tuple[Event, ...] = ()
    """Events that have their own time stamps."""
    event_columns: tuple[int, ...] = ()
    """The columns that `events` came from."""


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
