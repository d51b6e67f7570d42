"""The layouts of the CSV files of OpenViBE, EmotivPRO, Unicorn Recorder and Mind Monitor."""

import re

import numpy as np

from brainsonfire._base import limits
from brainsonfire.eeg.files._table_layout import (
    Event,
    Layout,
    seconds_in,
    seconds_of_dates,
    stamp_column,
)
from brainsonfire.eeg.files._text_table import TextTable
from brainsonfire.errors import BofError

MUSE_RATE_HZ = 256.0
_UNICORN_RATE_HZ = 250.0
_UNICORN_PLACES = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
_UNICORN_COUNTER, _UNICORN_VALIDATION = 15, 16  # after the EEG, six of motion and the battery
# EmotivPRO puts "EEG." before these too, though they are no electrodes.
_EMOTIV_STATUS = "counter|interpolated|rawcq|battery|marker|fw"


def makers_layout(table: TextTable, remarks: list[str]) -> Layout | None:
    """The table's layout, or None if none of these programs wrote it."""
    if _columns(table, r"time:\d.*|sampling rate") and _columns(table, "time.*"):
        return _openvibe(table)
    if _columns(table, r"(eeg|pow|mot|pm)\..+"):
        return _emotiv(table)
    if labels := re.search(r"\blabels:(COUNTER [^,;\t\n\"]+)", table.preamble):
        table.header = labels[1].split()
        return _early_emotiv(table)
    if _columns(table, "(raw|delta|alpha)_tp9"):
        return _mind_monitor(table)
    if _columns(table, "validation ?indicator|gyroscope x") and _columns(table, "eeg ?1"):
        return _unicorn(table, remarks)
    if not table.header and _is_bare_unicorn(table):
        titles = [f"EEG {n}" for n in range(1, 9)] + ["Accelerometer"] * 3 + ["Gyroscope"] * 3
        titles += ["Battery Level", "Counter", "Validation Indicator", "Trigger"]
        table.header = titles[: len(table.first)]
        return _unicorn(table, remarks)
    return None


def _columns(table: TextTable, pattern: str) -> dict[int, str]:
    """By column, the titles that match in any case."""
    return {n: t for n, t in enumerate(table.header) if re.fullmatch(pattern, t, re.IGNORECASE)}


def _column(table: TextTable, pattern: str) -> int | None:
    return next(iter(_columns(table, pattern)), None)


def _openvibe(table: TextTable) -> Layout:
    stamp = _column(table, "time.*") or 0
    if stated := re.fullmatch(r"time:([\d.]+) ?hz", table.header[stamp], re.IGNORECASE):
        sfreq = float(stated[1])
    elif (rate := _column(table, "sampling rate")) is not None:  # version 1, in the first row
        sfreq = float(table.text(rate)[0] or 0)
    else:
        raise BofError(
            "It is OpenViBE's table of features or spectra. Give its CSV File Writer the signal."
        )
    others = _columns(table, "time.*|epoch|sampling rate|event (id|date|duration)|")
    signals = {
        n: title for n, title in enumerate(table.header) if n not in others and table.is_numeric(n)
    }
    codes = _column(table, "event id")
    layout = Layout(sfreq, signals, None, stamp, {}, unit="")
    if codes is None:
        return layout
    dates, lengths = _column(table, "event date"), _column(table, "event duration")
    columns = (codes, stamp if dates is None else dates, *([] if lengths is None else [lengths]))
    events = [e for cells in zip(*map(table.text, columns)) if cells[0] for e in _events(*cells)]
    return layout._replace(events=tuple(events), event_columns=columns)


def _events(codes: str, dates: str, lengths: str = "") -> list[Event]:
    """OpenViBE writes the events of a whole chunk into one row, with colons between them."""
    lengths = lengths or ":" * codes.count(":")
    try:
        return [
            Event(float(date), float(length or 0), code.removesuffix(".0"))
            for code, date, length in zip(
                codes.split(":"), dates.split(":"), lengths.split(":"), strict=True
            )
        ]
    except ValueError as error:
        raise BofError(f"Its Event Id {codes} has no matching Event Date and Duration.") from error


def _emotiv(table: TextTable) -> Layout:
    electrodes = _columns(table, rf"eeg\.(?!{_EMOTIV_STATUS}).+")
    if not electrodes:
        raise BofError("It is EmotivPRO's table without EEG. Export it again, with the EEG.")
    return Layout(
        _emotiv_rate(table),
        {n: title.partition(".")[2] for n, title in electrodes.items()},
        _column(table, r"eeg\.counter"),
        _column(table, "timestamp"),
        _columns(table, r"markervalueint|(eeg\.)?markerhardware"),
        doubts=tuple((n, 1) for n in _columns(table, r"eeg\.interpolated")),
    )


def _early_emotiv(table: TextTable) -> Layout:
    """EmotivPRO's first versions list the titles in one cell, with the electrodes before RAW_CQ."""
    end = _column(table, "raw_cq")
    if end is None or len(table.header) != len(table.first):
        raise BofError("It is EmotivPRO's table, but its labels are not those of its columns.")
    status = _columns(table, "counter|interpolated")
    return Layout(
        _emotiv_rate(table),
        {n: title for n, title in enumerate(table.header[:end]) if n not in status},
        _column(table, "counter"),
        None,
        _columns(table, "marker(_hardware)?"),
        doubts=tuple((n, 1) for n in _columns(table, "interpolated")),
    )


def _emotiv_rate(table: TextTable) -> float:
    stated = re.search(r"sampling(?: rate)?:\s*(?:eeg_)?(\d+)", table.preamble, re.IGNORECASE)
    return float(stated[1]) if stated else 0.0


def _is_bare_unicorn(table: TextTable) -> bool:
    """Whether a table without a header has a Unicorn's counter and validation, and no stamps."""
    if len(table.first) - _UNICORN_VALIDATION not in (1, 2) or stamp_column(table) is not None:
        return False
    counts, valid = table.numbers([_UNICORN_COUNTER, _UNICORN_VALIDATION]).T
    return bool(np.median(np.diff(counts)) == 1 and np.median(valid) == 1 == valid.max())


def _unicorn(table: TextTable, remarks: list[str]) -> Layout:
    remarks.append(f"It is read as a Unicorn's, with electrodes at {' '.join(_UNICORN_PLACES)}.")
    electrodes = _columns(table, "eeg ?[1-8]")
    return Layout(
        _UNICORN_RATE_HZ,
        {n: _UNICORN_PLACES[int(title[-1]) - 1] for n, title in electrodes.items()},
        _column(table, "counter"),
        _column(table, "timestamps?"),
        _columns(table, "(trig|marker|stim|event).*"),
        doubts=tuple((n, 0) for n in _columns(table, "validation ?indicator")),
    )


def _mind_monitor(table: TextTable) -> Layout:
    electrodes = {n: title[len("RAW_") :] for n, title in _columns(table, "raw_.+").items()}
    if not electrodes:
        raise BofError(
            "It is Mind Monitor's table of band powers, without EEG (RAW_TP9 and so on)."
        )
    stamp, elements = _column(table, "timestamps?") or 0, _column(table, "elements")
    # An event has a row of its own, without a sample.
    written = [] if elements is None else zip(table.text(stamp), table.text(elements))
    told = [(date, words) for date, words in written if words]
    events = tuple(
        Event(at, 0.0, words, tuple(re.findall(r"^/Marker/(.+)", words)))
        for at, (_, words) in zip(seconds_of_dates([date for date, _ in told]).tolist(), told)
    )
    table.drop_rows_without(list(electrodes))
    stamps = seconds_in(table, stamp)
    if np.median(np.diff(stamps)) > 2 / limits.MIN_RATE_HZ:
        raise BofError(
            "It is Mind Monitor's table with only a few of the samples. Set the app's Recording "
            "Interval to Constant, and record again."
        )
    return Layout(
        MUSE_RATE_HZ,
        electrodes,
        None,
        stamp,
        _columns(table, "marker.*"),
        doubts=tuple((n, 0) for n in _columns(table, "headbandon")),
        events=events,
        event_columns=() if elements is None else (elements,),
    )
