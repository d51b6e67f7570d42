"""Causal, anti-aliased conversion of any sampling rate to the decoder's own."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from brainsonfire._base import Floats

FRAME_RATE_HZ = 32
"""Decisions a second."""
SAMPLES_PER_FRAME = 4
FAST_RATE_HZ = FRAME_RATE_HZ * SAMPLES_PER_FRAME
"""The rate in between, which still holds the mu and beta rhythms."""

_CUTOFF_HZ = 38.0
_ORDER = 6
_KERNEL_SECONDS = 0.11
_FRAMES_PER_PRODUCT = 4


def _kernel(lag_seconds: Floats) -> Floats:
    """Impulse response of an analogue Butterworth low-pass: one delay (16 ms) at every rate."""
    poles = np.exp(1j * np.pi * (2 * np.arange(_ORDER) + _ORDER + 1) / (2 * _ORDER))
    residues = 1 / np.prod(poles[:, None] - poles + np.eye(_ORDER), axis=1)
    grid = np.linspace(0, _KERNEL_SECONDS, 2048)
    response = (np.exp(2 * np.pi * _CUTOFF_HZ * np.outer(grid, poles)) @ residues).real
    return np.asarray(np.interp(lag_seconds, grid, response, left=0, right=0))


@lru_cache(maxsize=512)
def _weights(sfreq: float, phase: float, frames: int, taps: int) -> Floats:
    """(outputs, inputs) weights whose first output lies `phase` samples after input `taps`."""
    outputs = taps + phase + np.arange(frames * SAMPLES_PER_FRAME) * sfreq / FAST_RATE_HZ
    weights = _kernel((outputs[:, None] - np.arange(int(outputs[-1]) + 1)) / sfreq)
    # Unit gain in every row, or an electrode's offset would turn into a ripple.
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


class Resampler:
    """Turns chunks at `sfreq` into whole frames at 128 Hz. Frame k ends at k / 32 seconds."""

    def __init__(self, sfreq: float) -> None:
        self._sfreq = sfreq
        self._taps = math.ceil(_KERNEL_SECONDS * sfreq)
        self._frames = 0
        self._received = 0
        self._recent: Floats | None = None

    def _newest_input(self, frame: int) -> int:
        return int(frame * self._sfreq / FRAME_RATE_HZ)

    @property
    def samples_until_frame(self) -> int:
        """How many more input samples complete the next frame."""
        return self._newest_input(self._frames) + 1 - self._received

    def push(self, chunk: Floats) -> Floats:
        """Take (samples, channels); return (4 x frames, channels)."""
        if not len(chunk):
            return np.empty((0, chunk.shape[1]))
        if self._recent is None:  # as if the first sample had always been there
            lead_in = self._taps + math.ceil(self._sfreq / FRAME_RATE_HZ) + 1
            self._recent = np.repeat(chunk[:1].astype(float), lead_in, axis=0)
        samples = np.concatenate([self._recent, chunk])
        self._received += len(chunk)
        origin = self._received - len(samples)
        ready = math.ceil(self._received * FRAME_RATE_HZ / self._sfreq)
        pieces = []
        while self._frames < ready:
            frames = min(ready - self._frames, _FRAMES_PER_PRODUCT)
            position = (SAMPLES_PER_FRAME * (self._frames - 1) + 1) * self._sfreq / FAST_RATE_HZ
            weights = _weights(self._sfreq, position % 1, frames, self._taps)
            inputs = samples[math.floor(position) - self._taps - origin :][: weights.shape[1]]
            pieces.append(weights[:, : len(inputs)] @ inputs)
            self._frames += frames
        self._recent = samples[-len(self._recent) :]
        return pieces[0] if len(pieces) == 1 else np.concatenate([samples[:0], *pieces])
