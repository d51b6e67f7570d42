"""Filters that remember, so that their output does not depend on how the input is cut up."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

from brainsonfire._base import Floats, Ints
from brainsonfire.decoding.signal._resample import FAST_RATE_HZ, SAMPLES_PER_FRAME

_MOST_AS_MATRIX = 32
_MATRICES: dict[bytes, dict[int, Floats]] = {}  # by filter, then by number of samples


@cache
def butterworth(order: int, hertz: float | tuple[float, float]) -> Floats:
    """A low-pass, or for a pair a band-pass, at the fast rate."""
    kind = "bandpass" if isinstance(hertz, tuple) else "lowpass"
    return signal.butter(order, hertz, kind, fs=FAST_RATE_HZ, output="sos")


class Iir:
    """Second-order sections down the first axis, starting from rest."""

    def __init__(self, sos: Floats) -> None:
        self._sos = sos
        self._state: Floats | None = None
        self._matrices = _MATRICES.setdefault(sos.tobytes(), {})

    def __call__(self, samples: Floats) -> Floats:
        count = len(samples)
        if self._state is None:
            self._state = np.zeros((2 * len(self._sos), *samples.shape[1:]))
        if count > _MOST_AS_MATRIX:
            filtered, self._state = self._run(samples, self._state)
            return filtered
        # For the few samples of a live frame, one matrix product costs a tenth of scipy's checks.
        if count not in self._matrices:
            unit = np.eye(count + len(self._state))
            self._matrices[count] = np.concatenate(self._run(unit[:count], unit[count:]))
        result = self._matrices[count] @ np.concatenate([samples, self._state])
        self._state = result[count:]
        return result[:count]

    def _run(self, samples: Floats, state: Floats) -> tuple[Floats, Floats]:
        by_section = state.reshape(len(self._sos), 2, *state.shape[1:])
        filtered, by_section = signal.sosfilt(self._sos, samples, 0, by_section)
        return filtered, by_section.reshape(state.shape)


class Average:
    """A running average that forgets by 1/e in `steps`, starting from `start`."""

    def __init__(self, steps: float, start: float = 0.0) -> None:
        keep = np.exp(-1 / steps)
        self._filter = Iir(np.array([[1 - keep, 0, 0, 1, -keep, 0]]))
        self._start = start

    def __call__(self, values: Floats) -> Floats:
        return self._filter(values - self._start) + self._start


class History:
    """Puts the last `length` rows, at first zeros, before each new batch."""

    def __init__(self, length: int) -> None:
        self._length = length
        self._rows: Floats | None = None

    def __call__(self, rows: Floats) -> Floats:
        if self._rows is None:
            self._rows = np.zeros((self._length, *rows.shape[1:]), rows.dtype)
        joined = np.concatenate([self._rows, rows])
        self._rows = joined[len(rows) :]
        return joined


class Fir:
    """Weighs the window that ends at each frame. `weights` is (window, inputs, outputs)."""

    def __init__(self, weights: Floats) -> None:
        self._weights = weights
        self._history = History(len(weights) - 1)

    def __call__(self, frames: Floats) -> Floats:
        joined, count = self._history(frames), len(frames)
        if count == 1:
            return joined.reshape(1, -1) @ self._weights.reshape(joined.size, -1)
        weights = self._weights.astype(frames.dtype)
        # Every lag's weights in one product, and then the lags lined up.
        by_lag = (weights.transpose(0, 2, 1).reshape(-1, joined.shape[1]) @ joined.T).reshape(
            len(weights), -1, len(joined)
        )
        total = np.zeros((weights.shape[2], count), by_lag.dtype)
        for lag, products in enumerate(by_lag):
            total += products[:, lag : lag + count]
        return total.T


class WindowMean:
    """The mean of each column over the window that ends at each frame."""

    def __init__(self, length: int) -> None:
        self._length, self._history = length, History(length)

    def __call__(self, frames: Floats) -> Floats:
        if len(frames) == 1:
            return self._history(frames)[1:].sum(axis=0, keepdims=True, dtype=float) / self._length
        totals = np.cumsum(self._history(frames), axis=0, dtype=float)
        return (totals[self._length :] - totals[: -self._length]) / self._length


def last_of_each_frame(fast: Floats) -> Floats:
    return fast[SAMPLES_PER_FRAME - 1 :: SAMPLES_PER_FRAME]


def windows(frames: Floats, ends: Ints, length: int) -> Floats:
    """(len(ends), length, channels) of (frames, channels)."""
    if not len(ends):
        return np.empty((0, length, frames.shape[1]), frames.dtype)
    return sliding_window_view(frames, length, axis=0)[ends - length + 1].transpose(0, 2, 1)


def whitener(covariance: Floats, shrinkage: float) -> Floats:
    """(channels, components). Directions in which nothing ever varied are left out."""
    variances, directions = np.linalg.eigh(np.atleast_2d(covariance).astype(float))
    alive = variances > 1e-5 * np.median(variances) + 1e-12
    if not alive.any():
        return np.zeros((len(variances), 1))
    return directions[:, alive] / np.sqrt(
        variances[alive] + shrinkage * np.median(variances[alive])
    )
