"""Mu, beta and any other band: the signal in it, and its power. Both are causal."""

from collections.abc import Sequence

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.decoding.signal._filters import WindowMean, butterworth
from brainsonfire.eeg import Iir

Band = tuple[float, float]
"""The lower and the upper edge, in Hz."""


class FilterBank:
    """Butterworth band-passes, from (samples, channels) at 128 Hz to (bands, samples, channels).

    Give it a whole signal, or one chunk after another: the result is the same.
    """

    def __init__(self, order: int, bands_hz: Sequence[Band]) -> None:
        self._filters = [Iir(butterworth(order, band)) for band in bands_hz]

    def __call__(self, fast: Floats) -> Floats:
        return np.array([band_pass(fast) for band_pass in self._filters])


class LogBandPower:
    """The natural logarithm of a band's mean power, in the window that ends at each sample.

    It takes and gives (samples, channels) at 128 Hz, whole or in chunks. `window` is in samples.
    For the power between channels too, see `recipes.band_covariances`.
    """

    _LEAST_POWER = 1e-6  # in squared microvolts, so that a flat channel has a finite logarithm

    def __init__(self, order: int, band_hz: Band, window: int) -> None:
        self._band_pass, self._mean = Iir(butterworth(order, band_hz)), WindowMean(window)

    def __call__(self, fast: Floats) -> Floats:
        return np.log(np.maximum(self._mean(self._band_pass(fast) ** 2), self._LEAST_POWER))
