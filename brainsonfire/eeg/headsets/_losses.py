"""Counting lost samples, by a board's packet counter checked against its time stamps.

The counter is exact, but it cannot show whole turns, and it may start anew. The stamps show any
loss, but only roughly, because they come late in bursts. A stamp is never early, though. So the
least lateness of the stamps (their lower edge) stays level through bursts and stalls, and rises
for good by the length of each loss that has not been counted.
"""

import math

import numpy as np
from scipy.ndimage import minimum_filter1d

from brainsonfire._base import Floats, Ints
from brainsonfire.eeg.headsets._counting import Counting

_EDGE_SECONDS = 2.0  # the lower edge is the least lateness in this time, which spans several bursts
_MEMORY_SECONDS = 6.0  # the edge before a loss, and the longest wait to be sure of it
_JITTER_SECONDS = 0.02  # by which the edge moves without any loss
_DRIFT = 0.01  # the share by which a board's clock may be off during a loss
_PAUSE_SECONDS = 1.0  # so long a rise of the edge is a loss, whatever the counter says
_LEAST_UNCOUNTED_SECONDS = 0.1  # without a counter, a smaller rise may be a change in radio delay
_UNSTAMPED_SECONDS = 0.5  # the longest loss that is believed of a counter without any stamps
_MILLISECONDS_FROM = 1e10  # a Unix time above this is not in seconds


def _least_ahead(values: Floats, rows: int) -> Floats:
    """For each value, the least of so many that begin with it."""
    return np.asarray(minimum_filter1d(values, rows, mode="nearest", origin=-(rows // 2)))


class PacketCounter:
    """Counts lost samples, chunk by chunk of a live board or in a whole file at once.

    `stamped` is False for a file without time stamps, whose rows are given even ones instead.
    """

    def __init__(self, first_counts: Floats, sfreq: float, stamped: bool = True) -> None:
        self._counting, self._sfreq = Counting(first_counts), sfreq
        self._least_scatter = 0.0 if stamped else _UNSTAMPED_SECONDS * sfreq
        self._jitter, self._edge_rows = _JITTER_SECONDS * sfreq, round(_EDGE_SECONDS * sfreq)
        # The last few seconds, a row a sample. All times below are in sample periods.
        self._counts, self._stamps, self._lost = np.zeros(0), np.zeros(0), np.zeros(0, int)
        self._unexplained = np.zeros(0, bool)  # where the stamps contradicted the counter
        self._judged = 0  # the counts before this row have been checked
        self._scatter, self._burst_rows = 0.0, 0

    @property
    def counts(self) -> bool:
        """Whether the board has a working counter."""
        return self._counting.step > 0

    def lost_before(self, counts: Floats, stamps: Floats) -> Ints:
        """For each sample, how many were lost just before it.

        A loss that only later stamps could prove is reported with the chunk that brings them.
        """
        old, reported = len(self._counts), self._lost.sum()
        seconds = stamps / 1000 if stamps[-1] > _MILLISECONDS_FROM else stamps
        self._counts = np.r_[self._counts, self._counting.plain(counts)]
        self._stamps = np.r_[self._stamps, seconds * self._sfreq]
        self._lost = np.r_[self._lost, np.zeros(len(counts), int)]
        self._unexplained = np.r_[self._unexplained, np.zeros(len(counts), bool)]
        self._counting.learn(self._counts[max(old - 1, 0) :])
        for row in range(max(1, old - self._counting.per_packet + 1), old):
            if self._lost[row]:  # the last chunk ended within that packet
                self._restamp_packet(row)
        self._find_losses()
        lost = self._lost[old:].copy()
        lost[0] += self._lost[:old].sum() - reported
        self._forget(max(0, len(self._counts) - round(_MEMORY_SECONDS * self._sfreq)))
        return lost

    def _forget(self, rows: int) -> None:
        self._counts, self._stamps = self._counts[rows:], self._stamps[rows:]
        self._lost, self._unexplained = self._lost[rows:], self._unexplained[rows:]
        self._judged = max(0, self._judged - rows)

    def _find_losses(self) -> None:
        first = max(0, self._judged - 2 * self._counting.per_packet)
        jumps = first + self._counting.irregular(self._counts[first:])
        jumps, self._judged = jumps[jumps >= self._judged], len(self._counts)
        uncounted = self._stamps - np.arange(len(self._stamps))
        if not len(jumps) and np.ptp(uncounted) < self._least_rise():
            return
        # Losses only raise the lateness, so how far it falls again measures the bursts alone.
        falls = uncounted - _least_ahead(uncounted, self._edge_rows // 2)
        self._scatter = max(float(np.percentile(falls, 90)) / 0.9, self._least_scatter)
        self._burst_rows = max(2, math.ceil(2 * self._scatter))
        for number, row in enumerate(jumps.tolist(), 1):
            self._check_jump(row, jumps[number:])
        self._find_uncounted()

    def _lateness(self, first: int, end: int) -> Floats:
        """Of these rows' stamps, given the losses found so far, up to a constant."""
        return np.asarray(self._stamps[first:end] - np.cumsum(self._lost[first:end] + 1))

    def _restamp_packet(self, row: int) -> None:
        """Move the stamps of the packet that follows a loss to after the gap.

        BrainFlow puts a Muse's inside it, and early stamps would pull the lower edge down.
        """
        if self._counting.per_packet > 1:
            stamps = self._stamps[row : row + self._counting.per_packet]
            gap_end = self._stamps[row - 1] + self._lost[row] + 1
            stamps[:] = np.maximum(stamps, gap_end + np.arange(len(stamps)))

    def _check_jump(self, row: int, later_jumps: Ints) -> None:
        """Decide what a jump of the counter means: a loss, perhaps with whole turns, or nothing."""
        counting, first = self._counting, max(0, row - self._edge_rows)
        skip = counting.per_packet if counting.per_packet > 1 else 0  # see `_restamp_packet`
        end = row + skip + self._burst_rows
        lateness = self._lateness(first, end)
        before, after = lateness[: row - first], lateness[row - first :]
        edge = after[skip:].min() if len(after) > skip else after[-1]
        rise = self._counts[row] - self._counts[row - 1]
        # The stamps put the loss between these two. Until a whole burst has followed, the edge
        # after it may yet fall. A first wrap is taken for a loss only if the stamps show one.
        soon = later_jumps[: np.searchsorted(later_jumps, end)]
        seen_burst = end <= len(self._counts) and not len(soon)
        least = edge - before[-self._burst_rows :].min() - self._jitter
        least -= self._scatter / 4 if seen_burst else self._scatter
        if len(soon):  # their losses delay the same burst
            rises = self._counts[soon] - self._counts[soon - 1]
            least -= counting.skipped(rises, counting.cycles[0]).sum()
        most = (edge - before.min()) * (1 + _DRIFT) + self._jitter
        most += self._scatter if counting.cycle or rise > 0 else self._least_scatter
        possible = []
        for cycle in counting.cycles:
            skipped, turn = float(counting.skipped(rise, cycle)), counting.samples_per_turn(cycle)
            if skipped <= most:
                turns = min(math.ceil((least - skipped) / turn), (most - skipped) // turn)
                possible.append(skipped + max(turns, 0) * turn)
        if possible:
            self._lost[row] = next((lost for lost in possible if lost >= least), possible[0])
            self._restamp_packet(row)
        elif len(after) <= skip:  # its stamps may lie inside the gap, so wait for the next packet
            self._judged = min(self._judged, row)
        else:
            self._unexplained[row] = True

    def _turn(self) -> float:
        """The samples in a turn of the counter. Infinite while that is not known."""
        cycle = self._counting.cycle
        return self._counting.samples_per_turn(cycle) if cycle and self.counts else math.inf

    def _least_rise(self) -> float:
        """The edge must rise by this much before the stamps alone can prove a loss."""
        least = _LEAST_UNCOUNTED_SECONDS * self._sfreq
        return min(least, max(self._turn() - self._jitter, self._jitter))

    def _find_uncounted(self) -> None:
        """Add the losses that the counter does not show: where the edge rises, and stays there."""
        burst, turn = self._burst_rows, self._turn()
        lateness = self._lateness(0, len(self._lost))
        rows = np.arange(1, len(lateness) - 2 * burst + 1)
        ahead = _least_ahead(lateness, burst)
        behind = _least_ahead(lateness[::-1], self._edge_rows)[::-1]
        # After a stall the backlog comes in a rush, and the lateness keeps falling.
        level = np.abs(ahead[rows + burst] - ahead[rows]) <= burst / 4
        rises = ahead[rows] - behind[rows - 1]
        for row in rows[level & (rises >= self._least_rise())].tolist():
            first = max(0, row - self._edge_rows)
            near = self._lateness(first, row + 2 * burst)  # anew: a loss may just have been added
            rise = near[row - first :].min() - near[: row - first].min()
            if rise < self._least_rise():
                continue
            turns = round(rise / turn)
            if turns and abs(rise - turns * turn) <= self._jitter + self._scatter / 4:
                self._lost[row] += round(turns * turn)
            elif (
                rise > _PAUSE_SECONDS * self._sfreq
                or not self.counts
                or self._unexplained[max(0, row - burst) : row + burst].any()
            ):
                self._lost[row] += round(rise)
