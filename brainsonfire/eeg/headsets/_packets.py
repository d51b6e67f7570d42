"""Lost packets: bridging the short losses, and leaving the long ones as breaks."""

from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats, Ints

BRIDGE_SECONDS = 0.05
"""The longest loss that is interpolated: one Muse packet. Slow potentials hardly change in it."""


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
