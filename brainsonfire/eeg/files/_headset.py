"""A headset's table of samples as a recording, with its gaps and marks."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from brainsonfire._base import Floats, Ints, counted, limits
from brainsonfire.config import EegSettings
from brainsonfire.eeg import Declared, check_size
from brainsonfire.eeg.files._marks import Mark, Origin, RecordingFile, in_microvolts
from brainsonfire.eeg.files._stamps import clock_of, true_rate
from brainsonfire.eeg.files._table_layouts import Layout, layout_of
from brainsonfire.eeg.files._text_table import UNIX_SECONDS, TextTable, seconds_in
from brainsonfire.eeg.headsets import BRIDGED, PacketCounter, bridge

_LEARNING_ROWS = 1000  # enough to tell how a counter counts
_ACCELEROMETER_PACKET = 192  # a Cyton's packet that ends in this byte carries no digital inputs
# Titles of columns that are blank, or only repeat the time.
_SAYS_NOTHING = re.compile("|not used|epoch|sampling rate|.*timestamp.*", re.IGNORECASE)


def read_headset_table(path: Path, settings: EegSettings) -> RecordingFile:
    table, remarks = TextTable(path), list[str]()
    layout = layout_of(table, settings.board, remarks)
    samples, sfreq = table.numbers(list(layout.signals)), layout.sfreq
    stamps: Floats = np.arange(len(samples)) / (sfreq or 1)
    if layout.stamp is not None:
        stamps = seconds_in(table, layout.stamp)
        sfreq, said = _rate_of(table, layout, stamps)
        remarks += said if layout.sfreq else []
    check_size(sfreq, samples.shape[1], "It")
    lost = _lost_samples(table, layout, stamps, sfreq)
    whole = bridge(samples, lost, sfreq)
    for column, value in layout.bad_sample_flags:
        flagged_rows = [
            row for row, code in enumerate(_codes(table.text(column))) if code == str(value)
        ]
        if flagged_rows:
            whole.samples[whole.rows[flagged_rows], -1] = 1
            remarks.append(
                f"{table.header[column]} marks {counted(len(flagged_rows), 'sample')} as not truly "
                f"measured. They are kept, and flagged in the channel {BRIDGED.label}."
            )
    remarks += _unused_columns(table, layout)
    if table.damaged_lines:
        damaged = ", ".join(map(str, table.damaged_lines))
        remarks.append(f"Damaged lines at its start are left out: {damaged}.")
    declared = [*(Declared(label, layout.unit) for label in layout.signals.values()), BRIDGED]
    recording, said = in_microvolts(
        lambda start, stop: whole.samples[start:stop], len(whole.samples), sfreq, declared, settings
    )
    breaks = tuple((np.flatnonzero(np.diff(whole.positions) > 1) + 1).tolist())
    if lost.any():
        bridged = len(whole.samples) - len(samples)
        remarks.append(
            f"It lost {counted(lost.sum(), 'sample')}: {bridged} bridged, "
            f"with {counted(len(breaks), 'break')}."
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
        seconds = stamp / 1000 if stamp > UNIX_SECONDS[1] else stamp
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

    if layout.events:
        placed = [Mark(of_stamp(event.stamp), *event[1:]) for event in layout.events]
        marks[table.header[layout.event_columns[0]]] = [m for m in placed if m.time >= 0]
        if outside := sorted({mark.code for mark in placed if mark.time < 0}):
            remarks.append(f"Events outside its samples are not used: {', '.join(outside):.200}.")
    origin = Origin(sfreq, recording.seconds, None, 0.0, of_stamp, of_elapsed, of_row)
    recording = replace(recording, breaks=breaks)
    return RecordingFile(recording, marks, remarks + said, origin=origin, knows_its_losses=True)


def _rate_of(table: TextTable, layout: Layout, stamps: Floats) -> tuple[float, list[str]]:
    """The sampling rate, with remarks. Lost packets do not make it seem lower than declared."""
    sfreq, said = true_rate(layout.sfreq, stamps)
    if limits.MIN_RATE_HZ <= sfreq < layout.sfreq < 2 * sfreq:
        lost = _counted_losses(table, layout, stamps, layout.sfreq)
        if lost is not None:
            closed_up = stamps - np.cumsum(lost) / layout.sfreq
            if true_rate(layout.sfreq, closed_up)[0] == layout.sfreq:
                return layout.sfreq, []
    return sfreq, said


def _counted_losses(table: TextTable, layout: Layout, stamps: Floats, sfreq: float) -> Ints | None:
    """Before each sample, as they are found live. None if the table has no working counter."""
    if layout.counter is None:
        return None
    counts = np.nan_to_num(table.numbers([layout.counter])[:, 0], posinf=0, neginf=0)
    counter = PacketCounter(counts[:_LEARNING_ROWS], sfreq, stamped=layout.stamp is not None)
    return counter.lost_before(counts, stamps) if counter.counts else None


def _lost_samples(table: TextTable, layout: Layout, stamps: Floats, sfreq: float) -> Ints:
    """Before each sample, by the counter or else by the stamps."""
    if (counted := _counted_losses(table, layout, stamps, sfreq)) is not None:
        return counted
    by_stamps = np.clip(np.diff(stamps, prepend=stamps[0]) * sfreq - 1, 0, 1e9).round().astype(int)
    lost, gaps = np.zeros(len(stamps), int), list(clock_of(stamps, sfreq).breaks)
    lost[gaps] = np.where(by_stamps[gaps] > 0, by_stamps[gaps], round(sfreq))  # or set back
    return lost


def _marker_codes(table: TextTable, layout: Layout) -> dict[str, list[str]]:
    """The cells of each column of markers, without the accelerometer's bytes."""
    codes = {name: table.text(column) for column, name in layout.markers.items()}
    if layout.packet_kind is not None:
        is_motion = table.numbers([layout.packet_kind])[:, 0] == _ACCELEROMETER_PACKET
        for name in [name for name in codes if "digital" in name.lower()]:
            codes[name] = ["" if motion else code for code, motion in zip(codes[name], is_motion)]
            if is_motion.all():
                del codes[name]
    return codes


def _unused_columns(table: TextTable, layout: Layout) -> list[str]:
    """A remark that names the columns that are left out. A family of them is named once."""
    used = {*layout.signals, *layout.markers, *layout.event_columns, *dict(layout.bad_sample_flags)}
    used |= {n for n in (layout.counter, layout.stamp, layout.packet_kind) if n is not None}
    families: dict[str, list[str]] = {}
    for column, title in enumerate(table.header):
        if column not in used and not _SAYS_NOTHING.fullmatch(title):
            families.setdefault(re.split("[ ._]", title)[0], []).append(title)
    listed = [
        first + (f" and {len(others)} like it" if others else "")
        for first, *others in families.values()
    ]
    return [f"These columns are not used: {', '.join(listed)}."] if listed else []


def _codes(cells: list[str]) -> list[str]:
    return [re.sub(r"\.0*$", "", cell.strip("[]' ")) for cell in cells]


def _marks(cells: list[str], times: Floats) -> list[Mark]:
    codes = _codes(cells)
    return [
        Mark(time, 0.0, code)
        for time, before, code in zip(times.tolist(), ["", *codes], codes)
        if code != before and code not in ("", "0", "-0", "nan")
    ]
