"""Telling which program wrote a table, and the layouts of OpenBCI, muse-lsl and BrainFlow."""

import re

from brainsonfire.eeg.files._stamps import true_rate
from brainsonfire.eeg.files._table_layout import Layout, seconds_in, stamp_column
from brainsonfire.eeg.files._table_makers import MUSE_RATE_HZ, makers_layout
from brainsonfire.eeg.files._text_table import PROGRAMS, TextTable
from brainsonfire.eeg.headsets import boards, find_board, wire_labels
from brainsonfire.errors import BofError

_COMMON_BOARDS = ("cyton", "cyton_daisy", "ganglion", "unicorn", "muse_2", "crown", "synthetic")


def layout_of(table: TextTable, board: str, remarks: list[str]) -> Layout:
    """Recognise a table by its header or, for BrainFlow's, by `board` or by its columns."""
    titles = [title.lower() for title in table.header]
    if "openbci" in table.preamble.lower() or "sample index" in titles:
        return _openbci(table)
    if layout := makers_layout(table, remarks):
        return layout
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
    return Layout(MUSE_RATE_HZ * is_muse, signals, None, stamp, markers)


def _brainflow(table: TextTable, named: str, remarks: list[str]) -> Layout:
    width, stamp = len(table.first), stamp_column(table)
    if not named and stamp is None:
        if table.header:
            raise _unknown_header(table)
        if re.search("[a-z]{2}", table.preamble, re.IGNORECASE):
            raise BofError(
                f"No line above its samples has a title for each of their {width} cells. "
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
            f"Its {width} columns are not those of {'a ' + named if named else 'any board'}."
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
