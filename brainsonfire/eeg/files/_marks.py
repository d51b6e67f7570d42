"""What every reader gives: a signal, and the marks that came with it."""

from typing import NamedTuple

import numpy as np

from brainsonfire.eeg import Recording, Role, indices

_TRIGGER_BITS = 0xFFFF  # above them Biosemi reports its own state


class Mark(NamedTuple):
    """An annotation, trigger or marker, in seconds from the first sample."""

    time: float
    duration: float
    code: str


class RecordingFile(NamedTuple):
    recording: Recording
    marks: list[Mark]
    remarks: list[str]
    bad: tuple[str, ...] = ()
    """The labels of the channels that it marks bad."""


def trigger_marks(recording: Recording) -> list[Mark]:
    """A mark wherever a trigger channel takes a new value that is not zero."""
    marks = []
    for column in indices(recording.channels, Role.TRIGGER):
        values = np.concatenate([chunk[:, column].copy() for chunk in recording.chunks()])
        codes = np.nan_to_num(values).round().astype(np.int64) & _TRIGGER_BITS
        changes = np.flatnonzero((np.diff(codes) != 0) & (codes[1:] != 0)) + 1
        marks += [Mark(sample / recording.sfreq, 0.0, str(codes[sample])) for sample in changes]
    return marks
