"""Finding the beats and bars of music, whose tempo may drift.

The tempo is followed through the autocorrelation of the spectral flux. The beats are then placed by
dynamic programming, as in Ellis (2007), "Beat tracking by dynamic programming".
"""

from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage

from brainsonfire._base import Floats, Ints
from brainsonfire.charts._audio_onsets import Flux, Onsets
from brainsonfire.errors import BofError

_PERIODS_SECONDS = 60 / np.geomspace(200, 55, 240)  # the tempos tried, half a percent apart
_LIKELIEST_PERIOD_SECONDS = 0.5  # listeners tap near 120 beats a minute, give or take an octave
_WINDOW_SECONDS, _STEP_SECONDS = 10.0, 1.0  # for the local tempo
_TEMPO_CHANGE_COST = 4.0  # for each octave, in units of autocorrelation
_STEADINESS = 200.0  # the cost of a beat that is off the local tempo
_LEAST_PULSE = 0.15  # the autocorrelation at one to four beats; speech reaches about 0.1
_FEWEST_ONSETS = 8
_NEAR_SECONDS = 0.04  # an onset this close to a beat is on it
_SMOOTHED_BEATS = 4  # on either side
_NO_BEAT = "it has no steady beat, like speech or noise. Choose music that one can tap along to"


class Grid(NamedTuple):
    """The beats, from a bar line at or before the start of the sound to one after its end."""

    beats: Floats
    beats_per_bar: int


def find_grid(onsets: Onsets, flux: Flux) -> Grid:
    """Raises `BofError` if the sound has no beat."""
    if len(onsets.times) < _FEWEST_ONSETS:
        raise BofError(_NO_BEAT)
    periods = _follow_tempo(flux, onsets)
    accents = np.zeros(len(flux.values))
    frames = np.minimum(np.round(onsets.times / flux.frame_seconds).astype(int), len(accents) - 1)
    accents[frames] = np.minimum(onsets.strengths, 1.5)
    accents = ndimage.gaussian_filter1d(accents, 1.5)
    tracked = _track_beats(accents / accents.std(), periods / flux.frame_seconds)
    beats = _fit_to_onsets(tracked * flux.frame_seconds, onsets)
    per_bar, downbeat = _find_bars(beats, onsets, flux)

    first_period, last_period = beats[1] - beats[0], beats[-1] - beats[-2]
    before = max(0, int(np.ceil(beats[0] / first_period))) + 1
    before += -(before + downbeat) % per_bar
    after = int((len(accents) * flux.frame_seconds - beats[-1]) / last_period) + 2 * per_bar
    lead_in = beats[0] - first_period * np.arange(before, 0, -1)
    lead_out = beats[-1] + last_period * np.arange(1, after + 1)
    return Grid(np.concatenate([lead_in, beats, lead_out]), per_bar)


def _follow_tempo(flux: Flux, onsets: Onsets) -> Floats:
    """The length of a beat in seconds, at every frame."""
    pulses = ndimage.gaussian_filter1d(flux.values, 1.5)
    pulses = np.maximum(pulses - ndimage.uniform_filter1d(pulses, 50), 0)
    size = min(len(pulses), round(_WINDOW_SECONDS / flux.frame_seconds))
    starts = np.arange(0, len(pulses) - size + 1, round(_STEP_SECONDS / flux.frame_seconds))
    windows = np.array([pulses[start : start + size] for start in starts])
    windows -= windows.mean(axis=1, keepdims=True)
    correlation = fft.irfft(np.abs(fft.rfft(windows, 2 * size)) ** 2)[:, :size]
    correlation /= correlation[:, :1] + 1e-12
    lags = np.outer([1, 2, 3, 4], _PERIODS_SECONDS / flux.frame_seconds)
    pulse = np.array([np.interp(lags, np.arange(size), row).mean(axis=0) for row in correlation])
    edges = np.searchsorted(onsets.times, np.array([starts, starts + size]) * flux.frame_seconds)
    sounding = edges[1] - edges[0] >= _FEWEST_ONSETS / 2
    pulse[~sounding] = 0

    octaves = np.log2(_PERIODS_SECONDS / _LIKELIEST_PERIOD_SECONDS)
    path = _best_path(pulse * np.exp(-(octaves**2) / 2), octaves)
    on_path = pulse[np.arange(len(path)), path][sounding]
    if not _has_beat(on_path, pulse[sounding]):
        raise BofError(_NO_BEAT)
    return np.interp(np.arange(len(pulses)), starts + size / 2, _PERIODS_SECONDS[path])


def _has_beat(on_path: Floats, pulse: Floats) -> bool:
    """Whether the pulse is clear in a good part of the song, or faint but at one tempo for long.

    `pulse` is windows by tempos, and `on_path` its values at the tempo that was followed.
    """
    if not len(on_path):
        return False
    # Averaging shrinks a chance pulse by the root of the number of separate windows.
    separate = 1 + (len(pulse) - 1) * _STEP_SECONDS / _WINDOW_SECONDS
    lasting = pulse.mean(axis=0).max() * np.sqrt(separate)
    return bool(max(np.percentile(on_path, 70), lasting) >= _LEAST_PULSE)


def _best_path(scores: Floats, octaves: Floats) -> Ints:
    """Viterbi's algorithm: the tempo of each window, for the most score and the least change."""
    cost = _TEMPO_CHANGE_COST * np.abs(octaves[:, None] - octaves)
    total, came_from = scores[0], []
    for row in scores[1:]:
        options = total - cost
        came_from.append(options.argmax(axis=1))
        total = row + options.max(axis=1)
    path = [total.argmax()]
    for earlier in reversed(came_from):
        path.append(earlier[path[-1]])
    return np.array(path[::-1])


def _track_beats(accents: Floats, periods: Floats) -> Ints:
    """The frames that collect the most accent while staying about one period apart."""
    total, previous = accents.copy(), np.full(len(accents), -1)
    for frame, period in enumerate(periods):
        if frame > 0.6 * period:
            gaps = np.arange(int(0.6 * period), min(frame, int(1.6 * period)) + 1)
            options = total[frame - gaps] - _STEADINESS * np.log(gaps / period) ** 2
            best = options.argmax()
            if options[best] > 0 or frame > period:
                total[frame] += options[best]
                previous[frame] = frame - gaps[best]
    last_beat = len(total) - int(periods[-1])
    beats = [last_beat + total[last_beat:].argmax()]
    while previous[beats[-1]] >= 0:
        beats.append(previous[beats[-1]])
    return np.array(beats[::-1])


def _nearest(times: Floats, onsets: Onsets) -> Ints:
    return np.searchsorted((onsets.times[1:] + onsets.times[:-1]) / 2, times)


def _fit_to_onsets(beats: Floats, onsets: Onsets) -> Floats:
    """Move each beat onto a sharp onset, or else onto a line through the beats around it."""
    nearest = _nearest(beats, onsets)
    heard = np.abs(onsets.times[nearest] - beats) < _NEAR_SECONDS
    beats = np.where(heard, onsets.times[nearest], beats)
    fitted = beats.copy()
    for index in np.flatnonzero(~(heard & onsets.is_sharp[nearest])):
        around = np.arange(len(beats))[
            max(0, index - _SMOOTHED_BEATS) : index + _SMOOTHED_BEATS + 1
        ]
        line = np.polyfit(around - index, beats[around], 1, w=0.2 + heard[around])
        fitted[index] += np.clip(line[1] - beats[index], -_NEAR_SECONDS, _NEAR_SECONDS)
    return fitted


def _find_bars(beats: Floats, onsets: Onsets, flux: Flux) -> tuple[int, int]:
    """The beats in a bar, three or four, and the index of a beat that starts one."""
    frames = np.clip(beats / flux.frame_seconds, 0, len(flux.levels) - 1).astype(int)
    spectra = np.add.reduceat(flux.levels, frames)[:-1] / np.maximum(np.diff(frames), 1)[:, None]

    def change(lag: int) -> Floats:
        return np.abs(spectra - np.roll(spectra, lag, axis=0)).mean(axis=1)

    # Four is far more common, so three has to repeat clearly better.
    per_bar = 3 if change(3).mean() < 0.8 * change(4).mean() else 4
    nearest = _nearest(beats[:-1], onsets)
    heard = np.abs(onsets.times[nearest] - beats[:-1]) < _NEAR_SECONDS
    # A bar tends to begin with a strong, low sound and a change of chord, and music with a bar.
    is_low = onsets.octaves[nearest] < np.mean(onsets.octaves[nearest])
    weight = heard * (onsets.strengths[nearest] / 2 + is_low) + change(2)
    scores = [weight[phase::per_bar].mean() for phase in range(per_bar)]
    scores[heard.argmax() % per_bar] += 0.1
    return per_bar, int(np.argmax(scores))
