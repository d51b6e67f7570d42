"""A small synthesiser: a drum kit, and a voice for each family of General MIDI programs."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats

RATE_HZ = 44_100
_TABLE = 2048
_TOM_HZ = {41: 82, 43: 98, 45: 115, 47: 135, 48: 160, 50: 190}


class _Voice(NamedTuple):
    partials: tuple[float, ...]
    attack: float
    decay: float
    """Seconds in which a held note falls to 1/e."""
    mellowing: float
    """Seconds in which its overtones do."""
    gain: float
    detune: float = 0.0
    drive: float = 0.0


_SAW = tuple(1 / n for n in range(1, 13))
_PIANO = _Voice((1, 0.55, 0.3, 0.2, 0.12, 0.06, 0.04), 0.003, 0.9, 0.7, 0.2, 0.0006)
_STRINGS = _Voice(_SAW[:7], 0.15, 9, 9, 0.075, 0.004)
_LEAD = _Voice((1, 0.1, 0.33, 0.05, 0.2, 0, 0.12), 0.01, 1.6, 1.2, 0.12, 0.002)
_VOICES = (  # by the first program that each serves
    (0, _PIANO),
    (4, _Voice((1, 0.25, 0.05, 0.14, 0, 0, 0.06), 0.003, 1.1, 0.35, 0.17, 0.0015)),
    (8, _Voice((1, 0, 0, 0.45, 0, 0, 0, 0, 0, 0.12), 0.002, 0.25, 0.06, 0.24)),
    (16, _Voice((1, 0.8, 0.55, 0.35, 0, 0.25, 0, 0.2), 0.006, 9, 9, 0.12, 0.001)),
    (24, _Voice(_SAW, 0.002, 0.6, 0.22, 0.2)),
    (29, _Voice(_SAW[:8], 0.003, 1.4, 1.5, 0.075, 0.003, 5.0)),
    (32, _Voice((1, 0.65, 0.35, 0.2, 0.1, 0.06), 0.004, 1.1, 0.5, 0.33)),
    (40, _STRINGS),
    (56, _LEAD),
    (88, _STRINGS),
    (104, _PIANO),
)


def _seconds(length: float) -> Floats:
    return np.arange(round(length * RATE_HZ), dtype=np.float32) / RATE_HZ


@lru_cache(maxsize=512)
def tone(program: int, pitch: int, seconds: float) -> Floats:
    voice = next(voice for first, voice in reversed(_VOICES) if program >= first)
    t, hertz = _seconds(seconds + 0.08), 440 * 2 ** ((pitch - 69) / 12)
    cycle = np.arange(_TABLE) * 2 * np.pi / _TABLE
    audible = [(n, size) for n, size in enumerate(voice.partials, 1) if 1 < n < 9000 / hertz]
    fundamental, overtones = (
        np.sin(cycle),
        0 * cycle + sum(s * np.sin(n * cycle) for n, s in audible),
    )
    wave = np.zeros(len(t))
    for ratio in (1 - voice.detune, 1 + voice.detune):
        phase = (np.arange(len(t)) * (hertz * ratio * _TABLE / RATE_HZ)).astype(int) % _TABLE
        wave += (fundamental[phase] + overtones[phase] * np.exp(-t / voice.mellowing)) / 2
    wave *= np.exp(-t / voice.decay)
    if voice.drive:
        wave = np.convolve(np.tanh(voice.drive * wave), np.hanning(11) / 5, "same")
    edges = np.minimum(t / voice.attack, 1) * np.clip((t[-1] - t) / 0.08, 0, 1)
    return (voice.gain * wave * edges).astype(np.float32)


def _hiss(t: Floats, lowest_hz: float, highest_hz: float, decay: float) -> Floats:
    spectrum = np.fft.rfft(np.random.default_rng(int(lowest_hz)).standard_normal(len(t)))
    hertz = np.fft.rfftfreq(len(t), 1 / RATE_HZ) + 1
    noise = np.fft.irfft(
        spectrum / (1 + (lowest_hz / hertz) ** 4 + (hertz / highest_hz) ** 4), len(t)
    )
    return noise / noise.std() * np.exp(-t / decay)


def _skin(t: Floats, hertz: float, bend: float, decay: float) -> Floats:
    """A drum head, which starts sharp and settles."""
    turns = hertz * (t + bend * 0.025 * (1 - np.exp(-t / 0.025)))
    return np.sin(2 * np.pi * turns) * np.exp(-t / decay)


@cache
def drum(pitch: int) -> Floats:
    """A General MIDI percussion note. It starts at its very first sample."""
    t = _seconds(1.6 if pitch in (49, 51, 52, 55, 57, 59) else 0.45)
    if pitch in (35, 36):
        wave = 0.6 * _skin(t, 52, 2.2, 0.11) + 0.07 * _hiss(t, 1500, 5000, 0.004)
    elif pitch in (38, 39, 40):
        wave = 0.35 * _skin(t, 190, 0.5, 0.05) + 0.2 * _hiss(t, 1100, 8000, 0.06)
    elif pitch in _TOM_HZ:
        wave = 0.55 * _skin(t, _TOM_HZ[pitch], 0.9, 0.12) + 0.2 * _hiss(t, 700, 5000, 0.012)
    elif pitch in (42, 44, 46, 54, 69, 70):
        wave = 0.1 * _hiss(t, 6500, 15_000, 0.13 if pitch == 46 else 0.022)
    elif len(t) > RATE_HZ:
        wave = 0.07 * _hiss(t, 5500 if pitch in (51, 59) else 3200, 13_000, 0.36)
    else:  # blocks, bells and hand drums
        wave = 0.35 * _skin(t, 300 + 35 * (pitch % 24), 0.2, 0.03) + 0.06 * _hiss(
            t, 2000, 7000, 0.004
        )
    return (wave * np.minimum((t[-1] - t) / 0.05, 1)).astype(np.float32)
