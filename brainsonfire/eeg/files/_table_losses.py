"""A table's sampling rate and its lost samples, by its packet counter and its time stamps."""

import numpy as np

from brainsonfire._base import Floats, Ints, limits
from brainsonfire.eeg.files._stamps import clock_of, true_rate
from brainsonfire.eeg.files._table_layout import Layout
from brainsonfire.eeg.files._text_table import TextTable
from brainsonfire.eeg.headsets import PacketCounter

_LEARNING_ROWS = 1000  # enough to tell how a counter counts


def rate_of(table: TextTable, layout: Layout, stamps: Floats) -> tuple[float, list[str]]:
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


def lost_samples(table: TextTable, layout: Layout, stamps: Floats, sfreq: float) -> Ints:
    """Before each sample, by the counter or else by the stamps."""
    if (counted := _counted_losses(table, layout, stamps, sfreq)) is not None:
        return counted
    by_stamps = np.clip(np.diff(stamps, prepend=stamps[0]) * sfreq - 1, 0, 1e9).round().astype(int)
    lost, gaps = np.zeros(len(stamps), int), list(clock_of(stamps, sfreq).breaks)
    lost[gaps] = np.where(by_stamps[gaps] > 0, by_stamps[gaps], round(sfreq))  # or set back
    return lost
