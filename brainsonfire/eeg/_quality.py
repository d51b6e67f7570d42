"""Which electrodes need attention."""

import re
from collections.abc import Sequence

import numpy as np
from scipy import signal

from brainsonfire._base import Floats
from brainsonfire.eeg._channels import Channel, Role, indices, is_biosemi, standard_name

OFFSET_LIMIT_MICROVOLTS = 25_000
"""Versteeg (2010) kept Biosemi's offsets under this."""
ELECTRODES = (Role.EEG, Role.EOG, Role.EMG_LEFT, Role.EMG_RIGHT, Role.EMG)
# The narrowest range of the usual amplifiers, an OpenBCI's, and the widest, a Unicorn's.
_RAIL_MICROVOLTS, _WIDEST_MICROVOLTS = 180_000, 740_000
_FLAT_MICROVOLTS = 0.05  # a standard deviation below any amplifier's own noise
_MAINS_MICROVOLTS = 40  # the most RMS within 3 Hz of the mains frequency
_MAINS_PEAK = 2  # hum has this many times the RMS of the band below it; broad noise has not
# RMS from 1 to 42 Hz. Over the first limit, an electrode is noisy if it also has _TIMES_TYPICAL
# times the median of the EEG. Over the second, it is always noisy.
_NOISY_MICROVOLTS = 25, 150
_TIMES_TYPICAL = 4
_HAND_AREA = re.compile(r"(?:FC|FCC|C|CCP|CP)([1-4])h?")


def faults(
    samples: Floats, sfreq: float, channels: Sequence[Channel], mains_hz: float
) -> dict[str, str]:
    """Find the faulty electrodes in a few seconds of unfiltered (samples, channels).

    Returns each one's name with its fault: `railed`, `flat`, `mains`, `noisy` or `offset`.
    """
    columns = indices(channels, *ELECTRODES)
    eeg = np.array([channels[column].role == Role.EEG for column in columns])
    raw = samples[:, columns] * [channels[column].microvolts for column in columns]
    size, widest = np.abs(raw), _RAIL_MICROVOLTS if is_biosemi(channels) else _WIDEST_MICROVOLTS
    stuck = (size > _RAIL_MICROVOLTS) & (size == size.max(axis=0))
    railed = np.mean(stuck | ~(size < widest), axis=0) > 0.02
    raw = np.nan_to_num(raw, posinf=0, neginf=0)
    offsets = raw.mean(axis=0)
    flat = raw.std(axis=0) < _FLAT_MICROVOLTS
    centred = raw - offsets
    # Noise that all electrodes share is no single electrode's fault, so it is subtracted.
    if (working := eeg & ~flat & ~railed).sum() > 2:
        centred -= np.median(centred[:, working], axis=1, keepdims=True)
    # The median over half-second segments, so that one blink or stroke does not count as noise.
    hertz, power = signal.welch(
        centred,
        sfreq,
        nperseg=min(len(raw), round(sfreq / 2)),
        axis=0,
        average="median",
        detrend="linear",
    )
    mains, beside_mains, noise = (
        np.sqrt(power[(low <= hertz) & (hertz <= high)].sum(axis=0) * hertz[1])
        for low, high in ((mains_hz - 3, mains_hz + 3), (mains_hz - 12, mains_hz - 6), (1, 42))
    )
    stands_out = noise > max(_NOISY_MICROVOLTS[0], _TIMES_TYPICAL * np.median(noise[eeg]))
    is_loud_at_mains = mains > _MAINS_MICROVOLTS
    found = {
        "railed": railed,
        "flat": flat,
        "mains": is_loud_at_mains & (mains > _MAINS_PEAK * beside_mains),
        "noisy": (eeg & stands_out) | (noise > _NOISY_MICROVOLTS[1]) | is_loud_at_mains,
        "offset": (np.abs(offsets) > OFFSET_LIMIT_MICROVOLTS) & is_biosemi(channels),
    }
    return {
        channels[column].name: kinds[0]
        for index, column in enumerate(columns)
        if (kinds := [kind for kind, where in found.items() if where[index]])
    }


def motor_warning(eeg: Sequence[str]) -> str | None:
    """A warning if these electrodes do not cover both hand areas of the motor cortex."""
    places = [name for name in eeg if standard_name(name)]
    sides = {int(m[1]) % 2 for name in places if (m := _HAND_AREA.fullmatch(name))}
    if not places:
        return "The electrodes' places are not known. Drumming needs some over the motor cortex."
    if len(sides) == 2:
        return None
    where = "one side of the motor cortex" if sides else "the motor cortex"
    return f"No electrode lies over {where} (near C3 and C4). Drumming will hardly be decoded."
