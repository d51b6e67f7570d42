from ._channels import (
    BIOSEMI_CAPS,
    BIOSEMI_LABELS,
    Channel,
    Declared,
    Role,
    check_size,
    describe_channels,
    indices,
    names,
    unit_in_microvolts,
)
from ._emg import Burst, arm_signals, envelope, find_bursts
from ._head import electrode_directions, flat_positions, scalp_maps
from ._quality import ELECTRODES, faults, is_biosemi
from ._recording import Movement, Recording, distinct
from ._timing import LiveClock, SampleClock, Tick, ticks_of_chunk

__all__ = [
    "BIOSEMI_CAPS",
    "BIOSEMI_LABELS",
    "ELECTRODES",
    "Burst",
    "Channel",
    "Declared",
    "LiveClock",
    "Movement",
    "Recording",
    "Role",
    "SampleClock",
    "Tick",
    "arm_signals",
    "check_size",
    "describe_channels",
    "distinct",
    "electrode_directions",
    "envelope",
    "faults",
    "find_bursts",
    "flat_positions",
    "indices",
    "is_biosemi",
    "names",
    "scalp_maps",
    "ticks_of_chunk",
    "unit_in_microvolts",
]
