"""Which program wrote a table of samples, and so what each of its columns holds."""

import re
from typing import NamedTuple

import numpy as np

from brainsonfire._base import counted, limits
from brainsonfire.eeg.files._stamps import true_rate
from brainsonfire.eeg.files._text_table import (
    PROGRAMS,
    TextTable,
    seconds_in,
    seconds_of_dates,
    stamp_column,
)
from brainsonfire.eeg.headsets import boards, find_board, wire_labels
from brainsonfire.errors import BofError

_COMMON_BOARDS = ("cyton", "cyton_daisy", "ganglion", "unicorn", "muse_2", "crown", "synthetic")
_MUSE_RATE_HZ = 256.0
_UNICORN_RATE_HZ = 250.0
_UNICORN_PLACES = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
_UNICORN_EEG = r"eeg[ _]?[1-8]"
_UNICORN_VALIDATION = r"valid(ation ?indicator)?"
# EmotivPRO puts "EEG." before these too, though they are no electrodes.
_EMOTIV_STATUS = "counter|interpolated|rawcq|battery|marker|fw"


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
    bad_sample_flags: tuple[tuple[int, int], ...] = ()
    """Columns that say that a sample is no true measurement, each with the value that says so."""
    events: tuple[Event, ...] = ()
    """Events that have their own time stamps."""
    event_columns: tuple[int, ...] = ()
    """The columns that `events` came from."""


def layout_of(table: TextTable, board: str, remarks: list[str]) -> Layout:
    """Recognise a table by its header or, for BrainFlow's, by `board` or by its columns."""
    titles = [title.lower() for title in table.header]
    if "openbci" in table.preamble.lower() or "sample index" in titles:
        return _openbci(table)
    if _columns(table, r"time:\d.*|sampling rate") and _columns(table, "time.*"):
        return _openvibe(table)
    if _columns(table, r"(eeg|pow|mot|pm)\..+"):
        return _emotiv(table)
    if labels := re.search(r"\blabels:(COUNTER [^,;\t\n\"]+)", table.preamble):
        table.header = labels[1].split()
        return _early_emotiv(table)
    if _columns(table, "(raw|delta|alpha)_tp9"):
        return _mind_monitor(table)
    if not table.header:
        table.header = _unicorn_titles(table)
    if _is_unicorn(table):
        return _unicorn(table, remarks)
    if {"timestamps", "timestamp"} & set(titles):
        return _muse(table)
    return _brainflow(table, board, remarks)


def _unknown_header(table: TextTable) -> BofError:
    return BofError(
        f"Its header ({', '.join(table.header):.80}) is not that of {PROGRAMS}. Any other table "
        "needs a column `timestamp` in seconds, one for each electrode, and perhaps `marker`."
    )


def _openbci(table: TextTable) -> Layout:
    def stated(what: str) -> float:
        match = re.search(what + r"\s*=\s*(\d+(\.\d+)?)", table.preamble, re.IGNORECASE)
        return float(match[1]) if match else 0.0

    stamp, titled = stamp_column(table), sum("exg" in title.lower() for title in table.header)
    # The oldest files state no count: an index, the EEG, and three for the accelerometer.
    numbers = max(1, sum(":" not in cell for cell in table.first[1:stamp]))
    count = (
        titled or int(stated("number of channels")) or max(n for n in (1, 4, 8, 16) if n <= numbers)
    )
    markers = {n: t for n, t in enumerate(table.header) if re.search("marker|digital", t, re.I)}
    if stamp and stamp + 2 < len(table.first):  # BrainFlow's, whatever its title
        markers.setdefault(stamp + 1, "Marker")
    labels = wire_labels("ganglion" if count == 4 else "cyton", count)
    packet_kind = next((n - 1 for n, title in markers.items() if "digital" in title.lower()), 0)
    signals = dict(enumerate(labels, 1))
    return Layout(stated("sample rate"), signals, 0, stamp, markers, packet_kind or None)


def _muse(table: TextTable) -> Layout:
    titles = dict(enumerate(table.header))
    stamp = next(n for n, title in titles.items() if title.lower().startswith("timestamp"))
    markers = {
        n: title for n, title in titles.items() if re.match("marker|stim|event|label", title, re.I)
    }
    signals = {n: title for n, title in titles.items() if title and n != stamp and n not in markers}
    is_muse = "tp9" in map(str.lower, table.header)
    return Layout(_MUSE_RATE_HZ * is_muse, signals, None, stamp, markers)


def _brainflow(table: TextTable, named: str, remarks: list[str]) -> Layout:
    width, stamp = len(table.first), stamp_column(table)
    if not named and stamp is None:
        if table.header:
            raise _unknown_header(table)
        if re.search("[a-z]{2}", table.preamble, re.IGNORECASE):
            raise BofError(
                f"No line above its samples has a title for each of their "
                f"{counted(width, 'cell')}. "
                "Check the header, and save numbers without thousands separators."
            )
        raise BofError(
            "It has no header and no Unix time stamps. For a BrainFlow table, give --board."
        )
    # Older versions of BrainFlow had no column of markers.
    fitting = [
        board
        for board in ([find_board(named)] if named else boards().values())
        if width in (board.width, board.width - 1) and (named or board.stamp == stamp)
    ]
    if not fitting:
        if table.header and not named:
            raise _unknown_header(table)
        raise BofError(
            f"With {counted(width, 'column')}, it does not fit "
            f"{'a ' + named if named else 'any board'}."
        )
    if not named and stamp is not None:
        rate = true_rate(0.0, seconds_in(table, stamp))[0]
        nearest = min(abs(board.sfreq - rate) for board in fitting)
        fitting = [board for board in fitting if abs(board.sfreq - rate) == nearest]
        fitting = [board for board in fitting if board.name in _COMMON_BOARDS] or fitting
        if len({(tuple(board.eeg), tuple(board.labels)) for board in fitting}) > 1:
            raise BofError(
                f"It may be of a {' or '.join(b.name for b in fitting)}. Say which with --board."
            )
        remarks.append(f"It is read as BrainFlow's table of a {fitting[0].name} (see --board).")
    board = fitting[0]
    markers = {board.marker: "Marker"} if board.marker and board.marker < width else {}
    stamp = board.stamp if board.stamp == stamp else None
    signals, unit = dict(zip(board.eeg, board.labels)), "uV" if board.microvolts == 1 else "V"
    return Layout(board.sfreq, signals, board.counter, stamp, markers, unit=unit)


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
        bad_sample_flags=tuple((n, 1) for n in _columns(table, r"eeg\.interpolated")),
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
        bad_sample_flags=tuple((n, 1) for n in _columns(table, "interpolated")),
    )


def _emotiv_rate(table: TextTable) -> float:
    stated = re.search(r"sampling(?: rate)?:\s*(?:eeg_)?(\d+)", table.preamble, re.IGNORECASE)
    return float(stated[1]) if stated else 0.0


def _is_unicorn(table: TextTable) -> bool:
    """Unicorn Recorder's titles are long or short, and any group of columns can be switched off."""
    electrodes = _columns(table, _UNICORN_EEG)
    if not electrodes or _columns(table, r"eeg[ _]?(0|9|\d\d+)"):
        return False
    if _columns(table, f"{_UNICORN_VALIDATION}|gyroscope x"):
        return True
    # Other headsets have such columns too, but their tables have time stamps.
    others = r"(acc|gyr)\w*[ _]?x|cnt|counter|bat(tery( level)?)?|dt|status"
    return bool(_columns(table, others)) and not _columns(table, "time.*")


def _unicorn_titles(table: TextTable) -> list[str]:
    """Titles for a table without a header, if it has a Unicorn's counter and validation."""
    titles = [f"EEG {n}" for n in range(1, 9)] + ["Accelerometer"] * 3 + ["Gyroscope"] * 3
    first, width = len(titles), len(table.first)
    if not first + 3 <= width <= first + 5 or stamp_column(table) is not None:
        return []
    one, other, valid, *last = table.numbers(range(first, width)).T
    if not np.median(valid) == 1 == valid.max():
        return []
    if np.median(np.diff(one)) == 1:  # the order differs between the program's versions
        titles += ["Counter", "Battery Level"]
    elif np.median(np.diff(other)) == 1:
        titles += ["Battery Level", "Counter"]
    else:
        return []
    # DT is the milliseconds since the sample before. Unlike a trigger, it changes all the time.
    has_dt = len(last) == 2 or (len(last) == 1 and np.mean(np.diff(last[0]) != 0) > 0.5)
    return [*titles, "Validation Indicator", *["DT"] * bool(has_dt), "Trigger"][:width]


def _unicorn(table: TextTable, remarks: list[str]) -> Layout:
    remarks.append(f"It is read as a Unicorn's, with electrodes at {' '.join(_UNICORN_PLACES)}.")
    electrodes = _columns(table, _UNICORN_EEG)
    return Layout(
        _UNICORN_RATE_HZ,
        {n: _UNICORN_PLACES[int(title[-1]) - 1] for n, title in electrodes.items()},
        _column(table, "counter|cnt"),
        _column(table, "timestamps?"),
        _columns(table, "(trig|marker|stim|event|status).*"),
        bad_sample_flags=tuple((n, 0) for n in _columns(table, _UNICORN_VALIDATION)),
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
        _MUSE_RATE_HZ,
        electrodes,
        None,
        stamp,
        _columns(table, "marker.*"),
        bad_sample_flags=tuple((n, 0) for n in _columns(table, "headbandon")),
        events=events,
        event_columns=() if elements is None else (elements,),
    )
