"""Muscle bursts. These label trials afterwards, so unlike the decoder they may look ahead."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from brainsonfire._base import Floats
from brainsonfire.eeg._channels import Role, indices
from brainsonfire.eeg._iir import notch_at
from brainsonfire.eeg._recording import Recording
from brainsonfire.events import Lane

_HIGH_PASS_HZ = 20  # below this lies movement of the leads, not EMG
_ENVELOPE_SECONDS = 0.04  # the window of the moving RMS
# A burst lasts while the envelope is over the edge threshold, and must also pass the core one.
_EDGE_LEVEL, _CORE_LEVEL = 2.5, 5.0  # times the envelope at rest
# The thresholds are also at least these shares of a strong burst, so that heartbeats do not count.
_EDGE_SHARE, _CORE_SHARE = 0.1, 0.3
_SHORTEST_SECONDS = 0.05  # a burst stays over the core threshold for at least this long
_BRIDGED_SECONDS = 0.12  # bursts that are closer together than this are one


class Burst(NamedTuple):
    """A period of muscle activity, in seconds from the first sample."""

    start: float
    stop: float


def muscle_signal(samples: Floats, sfreq: float) -> Floats:
    """Filter one EMG channel, to remove its offset, movement of the leads and mains hum."""
    from scipy import signal  # slow to import, and most sessions have no use for it

    notches = [notch_at(hertz, 20, sfreq) for hertz in (50, 60) if hertz < 0.45 * sfreq]
    high_pass = signal.butter(2, _HIGH_PASS_HZ, "highpass", fs=sfreq, output="sos")
    if len(samples) < sfreq / 2:
        return np.zeros(len(samples))
    return signal.sosfiltfilt(
        np.vstack([high_pass, *notches]), np.nan_to_num(samples, posinf=0, neginf=0)
    )


def arm_signals(recording: Recording) -> dict[Lane, Floats]:
    """Each arm's filtered EMG in microvolts. A channel of unknown side is used for both arms."""
    arms = {}
    for lane, role in ((Lane.LEFT, Role.EMG_LEFT), (Lane.RIGHT, Role.EMG_RIGHT)):
        if (
            columns := indices(recording.channels, role)[:2]
            or indices(recording.channels, Role.EMG)[:1]
        ):
            bipolar = recording.microvolts(columns) @ [1, -1][: len(columns)]
            arms[lane] = muscle_signal(bipolar, recording.sfreq)
    return arms


def envelope(muscle: Floats, sfreq: float) -> Floats:
    """The moving RMS of a filtered EMG signal."""
    power = ndimage.uniform_filter1d(muscle**2, max(2, round(_ENVELOPE_SECONDS * sfreq)))
    return np.sqrt(np.maximum(power, 0))


def find_bursts(muscle: Floats, sfreq: float) -> list[Burst]:
    """Find the bursts in a filtered EMG signal.

    Two thresholds on the envelope detect a burst. Its onset is then placed more exactly, at the
    sample where the variance steps up.
    """
    level = envelope(muscle, sfreq)
    if not len(level) or (rest := np.percentile(level, 25)) < 1e-6:
        return []
    strong = np.percentile(level, 99)
    edge = max(_EDGE_LEVEL * rest, _EDGE_SHARE * strong)
    peak = max(_CORE_LEVEL * rest, _CORE_SHARE * strong)
    edges = np.flatnonzero(np.diff(np.r_[0, level > edge, 0])).reshape(-1, 2)
    spans: list[list[int]] = []
    for start, stop in edges.tolist():
        if spans and start - spans[-1][1] < _BRIDGED_SECONDS * sfreq:
            spans[-1][1] = stop
        else:
            spans.append([start, stop])
    bursts = []
    for start, stop in spans:
        core = start + np.flatnonzero(level[start:stop] > peak)
        if len(core) >= _SHORTEST_SECONDS * sfreq:
            first = max(0, start - round(_BRIDGED_SECONDS * sfreq))
            onset = first + _step_in_variance(
                muscle[first : core[0] + round(_ENVELOPE_SECONDS * sfreq)]
            )
            bursts.append(Burst(onset / sfreq, stop / sfreq))
    return bursts


def _step_in_variance(samples: Floats) -> int:
    """The index that splits the samples into a quiet and a loud part, by maximum likelihood."""
    energy, count = np.cumsum(samples**2) + 1e-12, np.arange(1, len(samples))
    quiet, loud = energy[:-1] / count, (energy[-1] - energy[:-1] + 1e-12) / count[::-1]
    return int(np.argmin(count * np.log(quiet) + count[::-1] * np.log(loud))) + 1
