"""The tables of the OpenBCI GUI, old and new, of BrainFlow and of muse-lsl."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats, Ints, limits
from brainsonfire.config import EegSettings
from brainsonfire.eeg import Declared, check_size
from brainsonfire.eeg.files._marks import Mark, Origin, RecordingFile, in_microvolts
from brainsonfire.eeg.files._stamps import clock_of, true_rate
from brainsonfire.eeg.files._text_table import TextTable
from brainsonfire.eeg.headsets import (
    BRIDGED,
    PacketCounter,
    boards,
    bridge,
    find_board,
    wire_labels,
)
from brainsonfire.errors import BofError

_UNIX_SECONDS = (1e9, 1e10)
_LEARNING_ROWS = 1000  # enough to tell how a counter counts
_ACCELEROMETER_PACKET = 192  # a Cyton's packet that ends in this byte carries no digital inputs
_MUSE_RATE_HZ = 256.0
_COMMON_BOARDS = ("cyton", "cyton_daisy", "ganglion", "unicorn", "muse_2", "crown", "synthetic")


class _Layout(NamedTuple):
    sfreq: float
    """0 if only the stamps can tell."""
    signals: dict[int, str]
    """By column, the label."""
    counter: int | None
    stamp: int | None
    markers: dict[int, str]
    packet_kind: int | None = None
    """The column that says what a Cyton's columns of digital inputs hold."""


def read_headset_table(path: Path, settings: EegSettings) -> RecordingFile:
    table, remarks = TextTable(path), list[str]()
    titles = [title.lower() for title in table.header]
    if "openbci" in table.preamble.lower() or "sample index" in titles:
        layout = _openbci(table)
    elif {"timestamps", "timestamp"} & set(titles):
        layout = _muse(table)
    else:
        layout = _brainflow(table, settings.board, remarks)
    samples, sfreq = table.numbers(list(layout.signals)), layout.sfreq
    stamps: Floats = np.arange(len(samples)) / (sfreq or 1)
    if layout.stamp is not None:
        stamps = _seconds(table, layout.stamp)
        sfreq, said = _rate(table, layout, stamps)
        remarks += said if layout.sfreq else []
    check_size(sfreq, samples.shape[1], "It")
    lost = _lost(table, layout, stamps, sfreq)
    whole = bridge(samples, lost, sfreq)
    declared = [*(Declared(label, "uV") for label in layout.signals.values()), BRIDGED]
    recording, said = in_microvolts(
        lambda start, stop: whole.samples[start:stop], len(whole.samples), sfreq, declared, settings
    )
    breaks = tuple((np.flatnonzero(np.diff(whole.positions) > 1) + 1).tolist())
    if lost.any():
        bridged = len(whole.samples) - len(samples)
        remarks.append(
            f"{lost.sum()} samples were lost: {bridged} are bridged, with {len(breaks)} breaks."
        )
    if (first := recording.channels[0]).label.startswith(("Cyton", "Ganglion")):
        known = (
            f"are taken from eeg.rename ({first.name} first)"
            if first.name != first.label
            else "go in eeg.rename"
        )
        remarks.append(f"The file does not say where the electrodes were; their places {known}.")
    times = whole.rows / sfreq
    marks = {name: _marks(codes, times) for name, codes in _marker_codes(table, layout).items()}
    # A stamp is when a burst arrived, so a sample was taken along the stamps' lower edge.
    taken = np.minimum.accumulate((stamps - whole.positions[whole.rows] / sfreq)[::-1])[::-1]
    taken += whole.positions[whole.rows] / sfreq

    def of_stamp(stamp: float) -> float:
        seconds = stamp / 1000 if stamp > _UNIX_SECONDS[1] else stamp
        return float(np.interp(seconds, taken, times, -math.inf, -math.inf))

    def of_elapsed(seconds: float) -> float:
        kept = float(
            np.interp(
                seconds * sfreq,
                whole.positions,
                np.arange(len(whole.positions)),
                -math.inf,
                -math.inf,
            )
        )
        return (
            -math.inf
            if kept % 1 and math.isfinite(kept) and math.ceil(kept) in breaks
            else kept / sfreq
        )

    def of_row(row: float) -> float:
        return float(np.interp(row, np.arange(len(times)), times, -math.inf, -math.inf))

    origin = Origin(sfreq, recording.seconds, None, 0.0, of_stamp, of_elapsed, of_row)
    return RecordingFile(replace(recording, breaks=breaks), marks, remarks + said, origin=origin)


def _seconds(table: TextTable, column: int) -> Floats:
    stamps = table.numbers([column])[:, 0]
    if not np.isfinite(stamps).all():
        raise BofError("Some of its time stamps are no numbers.")
    return stamps / 1000 if np.median(stamps) > _UNIX_SECONDS[1] else stamps


def _rate(table: TextTable, layout: _Layout, stamps: Floats) -> tuple[float, list[str]]:
    """The sampling rate, with remarks. Lost packets do not make it seem lower than declared."""
    sfreq, said = true_rate(layout.sfreq, stamps)
    if limits.MIN_RATE_HZ <= sfreq < layout.sfreq < 2 * sfreq:
        lost = _counted_losses(table, layout, stamps, layout.sfreq)
        if lost is not None:
            closed_up = stamps - np.cumsum(lost) / layout.sfreq
            if true_rate(layout.sfreq, closed_up)[0] == layout.sfreq:
                return layout.sfreq, []
    return sfreq, said


def _counted_losses(table: TextTable, layout: _Layout, stamps: Floats, sfreq: float) -> Ints | None:
    """Before each sample, as they are found live. None if the table has no working counter."""
    if layout.counter is None:
        return None
    counts = np.nan_to_num(table.numbers([layout.counter])[:, 0], posinf=0, neginf=0)
    counter = PacketCounter(counts[:_LEARNING_ROWS], sfreq, stamped=layout.stamp is not None)
    return counter.lost_before(counts, stamps) if counter.counts else None


def _lost(table: TextTable, layout: _Layout, stamps: Floats, sfreq: float) -> Ints:
    """Before each sample, by the counter or else by the stamps."""
    if (counted := _counted_losses(table, layout, stamps, sfreq)) is not None:
        return counted
    by_stamps = np.clip(np.diff(stamps, prepend=stamps[0]) * sfreq - 1, 0, 1e9).round().astype(int)
    lost, gaps = np.zeros(len(stamps), int), list(clock_of(stamps, sfreq).breaks)
    lost[gaps] = np.where(by_stamps[gaps] > 0, by_stamps[gaps], round(sfreq))  # or set back
    return lost


def _marker_codes(table: TextTable, layout: _Layout) -> dict[str, list[str]]:
    """The cells of each column of markers, without the accelerometer's bytes."""
    codes = {name: table.text(column) for column, name in layout.markers.items()}
    if layout.packet_kind is not None:
        is_motion = table.numbers([layout.packet_kind])[:, 0] == _ACCELEROMETER_PACKET
        for name in [name for name in codes if "digital" in name.lower()]:
            codes[name] = ["" if motion else code for code, motion in zip(codes[name], is_motion)]
            if is_motion.all():
                del codes[name]
    return codes


def _marks(cells: list[str], times: Floats) -> list[Mark]:
    codes = [re.sub(r"\.0*$", "", cell.strip("[]' ")) for cell in cells]
    return [
        Mark(time, 0.0, code)
        for time, before, code in zip(times.tolist(), ["", *codes], codes)
        if code != before and code not in ("", "0", "-0", "nan")
    ]


def _stamp_column(table: TextTable) -> int | None:
    def is_unix(cell: str) -> bool:
        with suppress(ValueError):
            return any(
                _UNIX_SECONDS[0] < float(cell) / unit < _UNIX_SECONDS[1] for unit in (1, 1000)
            )
        return False

    return next((n for n, cell in reversed(list(enumerate(table.first))) if is_unix(cell)), None)


def _openbci(table: TextTable) -> _Layout:
    def stated(what: str) -> float:
        match = re.search(what + r"\s*=\s*(\d+(\.\d+)?)", table.preamble, re.IGNORECASE)
        return float(match[1]) if match else 0.0

    stamp, titled = _stamp_column(table), sum("exg" in title.lower() for title in table.header)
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
    return _Layout(stated("sample rate"), signals, 0, stamp, markers, packet_kind or None)


def _muse(table: TextTable) -> _Layout:
    titles = dict(enumerate(table.header))
    stamp = next(n for n, title in titles.items() if title.lower().startswith("timestamp"))
    markers = {n: title for n, title in titles.items() if re.match("marker|stim", title, re.I)}
    signals = {n: title for n, title in titles.items() if title and n != stamp and n not in markers}
    is_muse = "tp9" in map(str.lower, table.header)
    return _Layout(_MUSE_RATE_HZ * is_muse, signals, None, stamp, markers)


def _brainflow(table: TextTable, named: str, remarks: list[str]) -> _Layout:
    width, stamp = len(table.first), _stamp_column(table)
    if not named and stamp is None:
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
        raise BofError(
            f"Its {width} columns are not those of {'a ' + named if named else 'any board'}."
        )
    if not named and stamp is not None:
        rate = true_rate(0.0, _seconds(table, stamp))[0]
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
    return _Layout(board.sfreq, dict(zip(board.eeg, board.labels)), board.counter, stamp, markers)
