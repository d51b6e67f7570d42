"""Lost packets: counting them by the board's counter, and bridging the short losses."""

from statistics import mode
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats, Ints

BRIDGE_SECONDS = 0.05
"""The longest loss that is interpolated: one Muse packet. Slow potentials hardly change in it."""
_BURST_SECONDS = 0.5  # by which a sample's stamp may be late
_CYCLES = (2**8, 2**16, 2**32)


_GANGLION_ENDS = (99, 100, 199, 200)  # its counter ends at one of these, by its mode and driver


class PacketCounter:
    """Counts lost samples from a board's packet counter.

    Boards count differently, so the step is learned from the first samples. A Cyton counts by one,
    with a Daisy by two, and a Muse gives twelve samples one number.
    """

    def __init__(self, first_counts: Floats, sfreq: float) -> None:
        changes = np.flatnonzero(steps := np.diff(first_counts))
        rises = steps[steps > 0]
        self._step = float(mode(rises.tolist())) if len(rises) else 0.0
        self._per_packet = mode(np.diff(changes).tolist()) if len(changes) > 2 else 1
        self._sfreq, self._lowest, self._highest = sfreq, np.inf, 0.0
        self._last: tuple[float, float] | None = None

    @property
    def counts(self) -> bool:
        return self._step > 0

    def lost_before(self, counts: Floats, stamps: Floats) -> Ints:
        """For each sample, how many were lost just before it."""
        last_count, last_stamp = self._last or (counts[0], stamps[0])
        self._last, self._highest = (counts[-1], stamps[-1]), max(self._highest, counts.max())
        cycle = next((cycle for cycle in _CYCLES if self._highest < cycle), _CYCLES[-1])
        self._lowest = min(self._lowest, counts.min())
        if self._highest in _GANGLION_ENDS:
            cycle = int(self._highest - self._lowest + self._step) or cycle
        packets = np.diff(counts, prepend=last_count) % cycle / (self._step or np.inf)
        lost = np.maximum(packets.round() - 1, 0) * self._per_packet
        passed = np.diff(stamps, prepend=last_stamp) * self._sfreq
        # In a long loss the counter goes round, and only the stamps tell how often.
        turn = cycle / (self._step or 1) * self._per_packet
        lost += (lost > 0) * np.maximum(((passed - lost) / turn).round(), 0) * turn
        # A counter that starts anew claims more than the time that has passed.
        possible = lost <= passed + _BURST_SECONDS * self._sfreq
        return np.where(possible, lost, 0).astype(int)


class Bridged(NamedTuple):
    samples: Floats
    """With one more column, which is 1 for those that were filled in."""
    positions: Ints
    """Of each, in sample periods from the first. A loss too long to bridge is a step in these."""
    rows: Ints
    """Where the samples that were given now are."""


def bridge(samples: Floats, lost: Ints, sfreq: float) -> Bridged:
    """Short losses are filled with straight lines. `lost` before the first sample is ignored."""
    lost = np.r_[0, lost[1:]]
    filled = np.where(lost <= BRIDGE_SECONDS * sfreq, lost, 0)
    rows = np.cumsum(filled + 1) - 1
    everyone = np.arange(rows[-1] + 1)
    whole, stands_in = samples, np.ones(len(everyone))
    if filled.any():
        whole = np.column_stack([np.interp(everyone, rows, column) for column in samples.T])
    stands_in[rows] = 0
    positions = np.interp(everyone, rows, np.cumsum(lost + 1) - 1).round().astype(int)
    return Bridged(np.column_stack([whole, stands_in]), positions, rows)
