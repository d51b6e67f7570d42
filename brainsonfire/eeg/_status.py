"""What a Biosemi says about itself, in the upper bits of its trigger channel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.eeg._channels import Channel, Role, indices, is_biosemi, names

_CMS_BIT, _BATTERY_LOW_BIT = 1 << 20, 1 << 22
_WORD_LIMIT = 1 << 24  # the word has 24 bits, and is sent signed or unsigned


class StatusWord(NamedTuple):
    """The two bits of Biosemi's status word that bear on the signal."""

    battery_low: bool
    cms_bit: bool
    """In BDF files, set means that the CMS electrode is in range. On the LSL app's stream it seems
    to mean the opposite, so the bit's value alone proves nothing."""


def status_word(samples: Floats, channels: Sequence[Channel]) -> StatusWord | None:
    """The status during most of these (samples, channels), or None if they carry none."""
    triggers = indices(channels, Role.TRIGGER)
    if not triggers or not is_biosemi(channels):
        return None
    values = samples[:, triggers[0]]
    words = np.rint(values[np.abs(values) < _WORD_LIMIT]).astype(np.int64)
    if not len(words):
        return None
    # By majority, because the LSL app's resampling makes the word ring after each trigger.
    return StatusWord(
        *(bool(np.mean(words & bit > 0) > 0.5) for bit in (_BATTERY_LOW_BIT, _CMS_BIT))
    )


def most_are_railed(faults: dict[str, str], channels: Sequence[Channel]) -> bool:
    """Whether the signal looks as it does with the CMS out of range.

    The amplifier then cuts its electrodes' power, and they all read the end of its range.
    """
    eeg = names(channels, Role.EEG)
    return sum(faults.get(name) in ("railed", "flat") for name in eeg) > len(eeg) / 2
