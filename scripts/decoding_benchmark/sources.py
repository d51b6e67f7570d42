"""Something that happens with each stroke, and the signal that it adds at the electrodes."""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.signal import butter, sosfilt

from brainsonfire._base import Floats
from brainsonfire.eeg import Movement
from brainsonfire.events import Lane

# No two strokes are alike: a decoder that needs an exact template should not do well here.
SIZE_SPREAD = 0.25  # the standard deviation of the logarithm of a stroke's size
LATENCY_SPREAD_SECONDS = 0.015

Course = dict[float, float]
"""The level at some seconds from the stroke. It starts and ends at 0, and is smooth between."""


class Source(NamedTuple):
    left: Floats
    """Microvolts at each electrode at level 1, with a stroke of the left hand."""
    right: Floats
    course: Course
    band_hz: tuple[float, float] | None = None
    """If given, the source is noise in this band, and the course is that of its RMS."""


def seeded(*purpose: int | str) -> np.random.Generator:
    """Random numbers that depend on `purpose` alone, and not on which tasks ran before."""
    return np.random.default_rng([zlib.crc32(str(word).encode()) for word in purpose])


def signal_of(
    source: Source, strokes: Sequence[Movement], times: Floats, rng: np.random.Generator
) -> Floats:
    """Microvolts as (times, electrodes). `times` are evenly spaced seconds."""
    course = PchipInterpolator(list(source.course), list(source.course.values()))
    levels = {lane: np.zeros(len(times)) for lane in Lane}
    for stroke in strokes:
        since = times - stroke.time - rng.normal(0, LATENCY_SPREAD_SECONDS)
        during = (since > min(source.course)) & (since < max(source.course))
        levels[stroke.lane][during] += rng.lognormal(0, SIZE_SPREAD) * course(since[during])
    signal = np.outer(levels[Lane.LEFT], source.left) + np.outer(levels[Lane.RIGHT], source.right)
    if source.band_hz:
        band = butter(4, source.band_hz, "bandpass", fs=1 / (times[1] - times[0]), output="sos")
        noise = sosfilt(band, rng.normal(size=len(times)))
        signal *= noise[:, None] / noise.std()
    return signal
