"""What the samples' time stamps say of a file's rate and gaps."""

import numpy as np

from brainsonfire._base import Floats, limits
from brainsonfire.eeg import SampleClock, ticks_of_chunk

# An amplifier's crystal is far more exact, so a larger error means a wrongly declared rate.
_MOST_RATE_ERROR = 0.02


def true_rate(declared: float, stamps: Floats) -> tuple[float, list[str]]:
    """The sampling rate, with remarks: the declared one, unless the stamps contradict it.

    Gaps and bursts in the stamps do not count as a contradiction.
    """
    lag = min(len(stamps) // 4, 2048)
    spans = stamps[lag:] - stamps[: len(stamps) - lag]
    if lag < 64 or (usual := np.percentile(spans, 40)) <= 0:
        return declared, []
    measured = lag / float(usual)
    overall = (len(stamps) - 1) / max(float(stamps[-1] - stamps[0]), 1e-9)
    if abs(overall - declared) <= _MOST_RATE_ERROR * declared:  # long bursts only made it seem so
        return declared, []
    if declared:  # in a short file even that is blurred by bursts, but their lower edge is not
        lateness = stamps - np.arange(len(stamps)) / declared
        if abs(lateness[-lag:].min() - lateness[:lag].min()) <= _MOST_RATE_ERROR * usual:
            return declared, []
    barely_too_slow = 0.9 * declared < measured < limits.MIN_RATE_HZ  # marks go by stamps anyway
    if abs(measured - declared) <= _MOST_RATE_ERROR * declared or barely_too_slow:
        return declared, []
    # With many short gaps the stamps only seem slow, and most steps are still the declared ones.
    if declared and abs(np.median(np.diff(stamps)) * declared - 1) < _MOST_RATE_ERROR:
        return declared, []
    remark = (
        f"It declares {declared:g} Hz, but its time stamps say {measured:.0f} Hz, which is used."
    )
    return float(round(measured)), [remark]


def clock_of(stamps: Floats, sfreq: float) -> SampleClock:
    step = max(1, round(sfreq / 20))
    ticks = [
        tick._replace(arrival=tick.stamp)
        for first in range(0, len(stamps), step)
        for tick in ticks_of_chunk(first, stamps[first : first + step], 0, sfreq)
    ]
    return SampleClock(np.array(ticks), sfreq)
