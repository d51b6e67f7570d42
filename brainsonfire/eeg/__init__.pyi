from ._account import flat_in_words, processing_cautions, processing_in_words
from ._alerts import Alert, AlertWatcher, PadWatcher, alerts_in_words
from ._caps import BIOSEMI_CAPS, BIOSEMI_LABELS, are_biosemi_labels, biosemi_names
from ._channels import (
    Channel,
    Declared,
    Role,
    check_size,
    declared_channel,
    describe_channels,
    indices,
    is_biosemi,
    label_key,
    names,
    standard_name,
)
from ._emg import Burst, arm_signals, envelope, find_bursts
from ._head import electrode_directions, flat_positions, scalp_maps
from ._iir import Iir, butterworth_at, notch_at
from ._quality import ELECTRODES, faults, motor_warning
from ._recording import Movement, Processing, Recording, distinct, fingerprint, stated_filters
from ._status import StatusWord, status_word
from ._streams import StreamSummary
from ._timing import LiveClock, SampleClock, Tick, ticks_of_chunk

__all__ = [
    "BIOSEMI_CAPS",
    "BIOSEMI_LABELS",
    "ELECTRODES",
    "Alert",
    "AlertWatcher",
    "Burst",
    "Channel",
    "Declared",
    "Iir",
    "LiveClock",
    "Movement",
    "PadWatcher",
    "Processing",
    "Recording",
    "Role",
    "SampleClock",
    "StatusWord",
    "StreamSummary",
    "Tick",
    "alerts_in_words",
    "are_biosemi_labels",
    "arm_signals",
    "biosemi_names",
    "butterworth_at",
    "check_size",
    "declared_channel",
    "describe_channels",
    "distinct",
    "electrode_directions",
    "envelope",
    "faults",
    "find_bursts",
    "fingerprint",
    "flat_in_words",
    "flat_positions",
    "indices",
    "is_biosemi",
    "label_key",
    "motor_warning",
    "names",
    "notch_at",
    "processing_cautions",
    "processing_in_words",
    "scalp_maps",
    "standard_name",
    "stated_filters",
    "status_word",
    "ticks_of_chunk",
]
