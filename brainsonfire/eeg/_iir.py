"""SciPy's recursive (IIR) filters, for a signal that arrives chunk by chunk."""

import numpy as np
from scipy import signal

from brainsonfire._base import Floats

_LONGEST_LIVE_CHUNK = 32  # samples; the matrix grows with the square of this


def butterworth_at(order: int, hertz: float | tuple[float, float], sfreq: float) -> Floats:
    """Second-order sections of a Butterworth low-pass, or for a pair of frequencies a band-pass."""
    kind = "bandpass" if isinstance(hertz, tuple) else "lowpass"
    return signal.butter(order, hertz, kind, fs=sfreq, output="sos")


def notch_at(hertz: float, quality: float, sfreq: float) -> Floats:
    """A notch filter, as one second-order section."""
    return np.concatenate(signal.iirnotch(hertz, quality, sfreq))


class Iir:
    """A causal filter that keeps its state from one chunk to the next, starting from zero.

    Call it with (samples, channels). On a live chunk of a few samples, a call of `sosfilt` costs
    ten times a matrix product, and `lfilter` three times. The filter is linear, so `sosfilt` is run
    once on an identity matrix, and the result is the matrix that filters any chunk of that length.
    """

    def __init__(self, sos: Floats) -> None:
        self._sos = sos
        self._state: Floats | None = None
        self._matrices: dict[int, Floats] = {}  # by the chunk's length

    def __call__(self, samples: Floats) -> Floats:
        count, order = len(samples), 2 * len(self._sos)
        if not count:
            return np.empty(samples.shape)
        if self._state is None:
            self._state = np.zeros((order, *samples.shape[1:]))
        if count > _LONGEST_LIVE_CHUNK:
            filtered, self._state = self._filter(samples, self._state)
            return filtered
        if count not in self._matrices:
            identity = np.eye(count + order)
            self._matrices[count] = np.vstack(self._filter(identity[:count], identity[count:]))
        result = self._matrices[count].dot(np.concatenate([samples, self._state]))
        self._state = result[count:]
        return result[:count]

    def _filter(self, samples: Floats, state: Floats) -> tuple[Floats, Floats]:
        """The output and the new state. A state has two rows for each section."""
        by_section = state.reshape(len(self._sos), 2, *state.shape[1:])
        filtered, after = signal.sosfilt(self._sos, samples, axis=0, zi=by_section)
        return np.ascontiguousarray(filtered), after.reshape(state.shape)
