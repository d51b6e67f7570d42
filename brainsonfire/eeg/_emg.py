"""Muscle bursts. These label trials afterwards, so unlike the decoder they may look ahead."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from brainsonfire._base import Floats
from brainsonfire.eeg._channels import Role, indices
from brainsonfire.eeg._iir import notch_at
from brainsonfire.eeg._recording import Recording
from brainsonfire.events import Lane

_HIGH_PASS_HZ = 20
_ENVELOPE_SECONDS = 0.04
_EDGE_LEVEL, _CORE_LEVEL = 2.5, 5.0  # times the envelope at rest
_EDGE_SHARE, _CORE_SHARE = 0.1, 0.3  # of a strong burst, so that the heartbeat is none
_SHORTEST_SECONDS = 0.05
_BRIDGED_SECONDS = 0.12


class Burst(NamedTuple):
    start: float
    stop: float


def muscle_signal(samples: Floats, sfreq: float) -> Floats:
    """Without offset, movement of the leads, or mains."""
    from scipy import signal  # slow to import, and most sessions have no use for it

    notches = [notch_at(hertz, 20, sfreq) for hertz in (50, 60) if hertz < 0.45 * sfreq]
    high_pass = signal.butter(2, _HIGH_PASS_HZ, "highpass", fs=sfreq, output="sos")
    if len(samples) < sfreq / 2:
        return np.zeros(len(samples))
    return signal.sosfiltfilt(
        np.vstack([high_pass, *notches]), np.nan_to_num(samples, posinf=0, neginf=0)
    )


def arm_signals(recording: Recording) -> dict[Lane, Floats]:
    """Each arm's muscle signal in microvolts. One of unknown side stands for both."""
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
    power = ndimage.uniform_filter1d(muscle**2, max(2, round(_ENVELOPE_SECONDS * sfreq)))
    return np.sqrt(np.maximum(power, 0))


def find_bursts(muscle: Floats, sfreq: float) -> list[Burst]:
    """In seconds. Two thresholds find a burst; it starts where the variance steps up."""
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
    """The likeliest split into a quiet and a loud part."""
    energy, count = np.cumsum(samples**2) + 1e-12, np.arange(1, len(samples))
    quiet, loud = energy[:-1] / count, (energy[-1] - energy[:-1] + 1e-12) / count[::-1]
    return int(np.argmin(count * np.log(quiet) + count[::-1] * np.log(loud))) + 1
