"""Finding where sounds begin in music, how strong they are, and how high."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from brainsonfire._base import Bools, Floats, Ints

_FRAME_SECONDS = 0.01
_WINDOW_SECONDS = 0.046  # long enough to resolve a bass drum, and shorter than a fast note
_BAND_EDGES_HZ = 40 * 2 ** (np.arange(33) / 4)  # quarter octaves up to 10 kHz
_RISE_FRAMES = 2  # a sound takes about this long to enter the window
_FLOOR = 0.02  # of the music's usual level; changes far below it count for little
_FAINTEST_FLUX = 0.02  # a steady tone or hum wavers by less
_FRAMES_AT_ONCE = 2048  # bounds the memory
_SEARCH_SECONDS = -0.015, 0.035  # around a peak of the flux, which comes early for a sudden sound
_ATTACK_SECONDS = 0.008
_SHARP_RATIO = 4.0  # of the power after and before: an attack this clear is timed by itself


class Onsets(NamedTuple):
    """The beginnings of sounds. Each array has one entry for each."""

    times: Floats
    strengths: Floats
    """About 1 for the song's strong ones."""
    octaves: Floats
    """The mean pitch of what the sound adds, in octaves above 1 Hz."""
    is_sharp: Bools
    """Whether the waveform shows the attack clearly, so that the time is exact."""


class Flux(NamedTuple):
    """The spectral flux: how much louder the bands become, frame by frame."""

    values: Floats
    frame_seconds: float
    levels: Floats
    """Frames by bands: the logarithm of each band's amplitude."""


def find_onsets(samples: Floats, rate_hz: float) -> tuple[Onsets, Flux]:
    hop = round(_FRAME_SECONDS * rate_hz)
    bands, band_octaves = _band_amplitudes(samples, rate_hz, hop)
    loudest = bands.max(axis=1)
    usual = np.percentile(loudest[loudest >= 1e-3 * loudest.max()], 90)
    levels = np.log1p(bands / (_FLOOR * usual + 1e-12))
    flux = _rise(levels).mean(axis=1)

    above_usual = flux - ndimage.median_filter(flux, 31)  # 0.3 s
    is_peak = (flux == ndimage.maximum_filter1d(flux, 7)) & (above_usual > _FAINTEST_FLUX)
    # A sound that stops abruptly clicks, but leaves the music quieter than it was.
    total = np.pad(levels.sum(axis=1), (4, 3))
    peaks = np.flatnonzero(is_peak & (total[7:] > 0.8 * total[:-7]))

    added = _rise(bands, 2 * _RISE_FRAMES)[np.minimum(peaks + _RISE_FRAMES, len(bands) - 1)] ** 2
    octaves = added @ band_octaves / (added.sum(axis=1) + 1e-20)
    # The flux favours sounds that fill many bands. Loudness gives a bass drum its due.
    strengths = (_scaled(above_usual[peaks]) + _scaled(added.sum(axis=1) ** 0.25)) / 2
    times, is_sharp = _attacks(samples, rate_hz, peaks * hop)
    return Onsets(times, strengths, octaves, is_sharp), Flux(flux, hop / rate_hz, levels)


def _scaled(values: Floats) -> Floats:
    return values / (np.percentile(values, 90) + 1e-12) if len(values) else values


def _rise(frames: Floats, lag: int = _RISE_FRAMES) -> Floats:
    return np.maximum(frames - np.pad(frames, ((lag, 0), (0, 0)))[:-lag], 0)


def _band_amplitudes(samples: Floats, rate_hz: float, hop: int) -> tuple[Floats, Floats]:
    """Frames by bands, with frame n centred on sample n * hop; and each band's pitch in octaves."""
    size = fft.next_fast_len(round(_WINDOW_SECONDS * rate_hz), real=True)
    band_of_bin = np.digitize(fft.rfftfreq(size, 1 / rate_hz), _BAND_EDGES_HZ)
    used = np.intersect1d(band_of_bin, np.arange(1, len(_BAND_EDGES_HZ)))
    membership = (band_of_bin[:, None] == used).astype(np.float32)
    window = np.hanning(size).astype(np.float32)
    frames = sliding_window_view(np.pad(samples, (size // 2, 0)), size)[::hop]
    power = [
        np.abs(fft.rfft(frames[first : first + _FRAMES_AT_ONCE] * window)) ** 2 @ membership
        for first in range(0, len(frames), _FRAMES_AT_ONCE)
    ]
    return np.sqrt(np.concatenate(power)), np.log2(_BAND_EDGES_HZ[used])


def _attacks(samples: Floats, rate_hz: float, rough: Ints) -> tuple[Floats, Bools]:
    """Time each onset in the waveform, as the sample at which the power jumps most.

    Dense music shows no clear jump. There the flux's own time is kept, moved by the median
    distance between the two.
    """
    span = round(_ATTACK_SECONDS * rate_hz)
    early, late = (round(seconds * rate_hz) for seconds in _SEARCH_SECONDS)
    shifts, ratios = np.zeros(len(rough)), np.zeros(len(rough))
    for index, centre in enumerate(rough):
        first, last = int(centre) + early - 2 * span - 1, int(centre) + late + span
        piece = np.zeros(last - first)
        present = samples[max(first, 0) : last]
        piece[max(-first, 0) :][: len(present)] = present
        # The difference of samples stresses the attack over a bass that rings on.
        energy = np.concatenate([[0], np.cumsum(np.diff(piece) ** 2)])
        after = energy[3 * span :] - energy[2 * span : -span]
        before = (energy[2 * span : -span] - energy[: -3 * span]) / 2
        ratio = after / (before + 0.02 * after.max() + 1e-20)
        shifts[index], ratios[index] = early + ratio.argmax(), ratio.max()
    is_sharp = ratios > _SHARP_RATIO
    usual_shift = np.median(shifts) if len(shifts) else 0
    return np.maximum(rough + np.where(is_sharp, shifts, usual_shift), 0) / rate_hz, is_sharp
