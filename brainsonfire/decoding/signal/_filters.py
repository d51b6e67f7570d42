"""Filters that remember, so that their output does not depend on how the input is cut up."""

import math
from functools import cache

import numpy as np
from scipy.signal import lfilter

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.decoding.signal._resample import FAST_RATE_HZ, SAMPLES_PER_FRAME
from brainsonfire.eeg import butterworth_at


@cache
def butterworth(order: int, hertz: float | tuple[float, float]) -> Floats:
    """A low-pass, or for a pair a band-pass, at the fast rate."""
    return butterworth_at(order, hertz, FAST_RATE_HZ)


class Average:
    """A running average of numbers that forgets by 1/e in `steps`, starting from `start`."""

    def __init__(self, steps: float, start: float = 0.0) -> None:
        self._keep, self._value = math.exp(-1 / steps), start

    def __call__(self, number: float) -> float:
        self._value = self._keep * self._value + (1 - self._keep) * number
        return self._value

    def of_all(self, numbers: Floats) -> Floats:
        averages, _ = lfilter(
            [1 - self._keep], [1, -self._keep], numbers, zi=[self._keep * self._value]
        )
        self._value = float(averages[-1])
        return averages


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


def cut_epochs(signal: Floats, events: Ints, offsets: Ints | range) -> tuple[Floats, Bools]:
    """Cut (epochs, offsets, ...) from (samples, ...). Also returns which events have an epoch.

    `events` are sample numbers, and `offsets` are the samples to take, counted from each event:
    `range(1 - length, 1)` ends at the event, and a range with a step lowers the rate. An event
    whose epoch would reach outside the signal is left out.
    """
    samples = np.asarray(events, int)[:, None] + np.asarray(offsets)
    whole = np.all((samples >= 0) & (samples < len(signal)), axis=1)
    return signal[samples[whole]], whole


def burst_weights(powers: Floats, limit: float = 1.0) -> Floats:
    """The factor for each power that brings it down to at most `limit` times the median power.

    Weighed so, a blink or an electrode's pop counts no more than usual signal, and nothing has to
    be rejected. To scale samples and not their power, multiply by the square root.
    """
    return 1 / np.maximum(powers / max(limit * float(np.median(powers)), 1e-30), 1)


def whitener(covariance: Floats, shrinkage: float) -> Floats:
    """(channels, components). Directions in which nothing ever varied are left out."""
    variances, directions = np.linalg.eigh(np.atleast_2d(covariance).astype(float))
    alive = variances > 1e-5 * np.median(variances) + 1e-12
    if not alive.any():
        return np.zeros((len(variances), 1))
    return directions[:, alive] / np.sqrt(
        variances[alive] + shrinkage * np.median(variances[alive])
    )
