"""Recursive (IIR) filters: Butterworth and notch designs, and filtering chunk by chunk.

The tests check that the results equal those of scipy.signal. It is not used here for two reasons,
both measured as processor time on a two-core machine. Importing it takes about 2 s, which every
start of the live decoder would wait for, so even the designs are computed here. And for a live
chunk of 8 samples of 64 channels, a fourth-order `sosfilt` takes about 60 microseconds where `Iir`
takes 4; on long signals it takes about 1.7 times as long.
"""

import numpy as np

from brainsonfire._base import Floats

_BLOCK = 32  # samples; a longer signal is filtered in blocks of this many
_FORGOTTEN = 1e-17  # an influence this small is below the precision of a double
_MATRICES: dict[bytes, dict[int, Floats]] = {}  # by filter, then by number of samples


def butterworth_at(order: int, hertz: float | tuple[float, float], sfreq: float) -> Floats:
    """Design a Butterworth filter, as second-order sections.

    One frequency gives a low-pass, and a pair gives a band-pass. The filter responds like that of
    `scipy.signal.butter(order, hertz, fs=sfreq, output="sos")`.
    """
    edges = np.tan(np.pi * np.atleast_1d(hertz) / sfreq)  # as the bilinear transform warps them
    # The analogue prototype's poles, which are then moved to the wanted band. `centre` is the point
    # on the unit circle at which the gain must be 1.
    poles = -np.exp(1j * np.pi * np.arange(1 - order, order, 2) / (2 * order))
    if len(edges) == 1:
        poles = poles * edges[0]
        centre = 1.0 + 0j
    else:
        shifted = poles * (edges[1] - edges[0]) / 2
        middle = np.sqrt(edges.prod())
        root = np.sqrt(shifted**2 - middle**2)
        poles = np.r_[shifted + root, shifted - root]
        centre = (1 + 1j * middle) / (1 - 1j * middle)
    poles = (1 + poles) / (1 - poles)  # the bilinear transform, from analogue to digital
    real = poles[np.abs(poles.imag) < 1e-12].real
    groups = [[pole, pole.conjugate()] for pole in poles[poles.imag >= 1e-12]]
    sections = []
    for group in [*groups, real] if len(real) else groups:
        zeros = [1.0, -1.0] if len(edges) == 2 else [-1.0] * len(group)
        numerator = np.poly(zeros)
        denominator = np.poly(group).real
        gain = abs(np.polyval(denominator, centre) / np.polyval(numerator, centre))
        padding = (0, 2 - len(group))  # a lone real pole gives a first-order section
        sections.append(np.r_[np.pad(gain * numerator, padding), np.pad(denominator, padding)])
    return np.array(sections)


def notch_at(hertz: float, quality: float, sfreq: float) -> Floats:
    """Design a notch filter as one second-order section, like `scipy.signal.iirnotch`."""
    angle = 2 * np.pi * hertz / sfreq
    gain, cosine = 1 / (1 + np.tan(angle / quality / 2)), np.cos(angle)
    return np.array([gain, -2 * gain * cosine, gain, 1, -2 * gain * cosine, 2 * gain - 1])


class Iir:
    """A causal filter that keeps its state from one chunk to the next, starting from zero.

    Call it with (samples, channels). A linear filter's outputs and new state are a linear function
    of its inputs and old state, so a short chunk is filtered by one matrix product.
    """

    def __init__(self, sos: Floats) -> None:
        self._sos = sos
        self._state: Floats | None = None
        self._matrices = _MATRICES.setdefault(sos.tobytes(), {})

    def __call__(self, samples: Floats) -> Floats:
        count = len(samples)
        if self._state is None:
            self._state = np.zeros((2 * len(self._sos), *samples.shape[1:]))
        if count > _BLOCK:
            whole = count // _BLOCK * _BLOCK
            filtered = np.empty(samples.shape)
            self._blocks(samples[:whole], filtered[:whole])
            filtered[whole:] = self(samples[whole:])
            return filtered
        result = self._matrix(count).dot(np.concatenate([samples, self._state]))
        self._state = result[count:]
        return result[:count]

    def _matrix(self, count: int) -> Floats:
        """The matrix that maps [`count` samples, old state] to [`count` outputs, new state].

        It is found by running the filter on the rows of an identity matrix.
        """
        if count not in self._matrices:
            rows = np.eye(count + 2 * len(self._sos))
            states = rows[count:].reshape(len(self._sos), 2, -1)
            for (b0, b1, b2, _, a1, a2), state in zip(self._sos, states):
                for row in rows[:count]:  # the transposed direct form II
                    output = b0 * row + state[0]
                    state[:] = b1 * row - a1 * output + state[1], b2 * row - a2 * output
                    row[:] = output
            self._matrices[count] = rows
        return self._matrices[count]

    def _blocks(self, samples: Floats, filtered: Floats) -> None:
        """Filter a whole number of blocks into `filtered`, without a loop over the blocks.

        One product gives what each block adds to the state. A prefix sum carries those states
        forward, and a second product gives all the outputs.
        """
        assert self._state is not None
        matrix, state = self._matrix(_BLOCK), self._state.reshape(len(self._state), -1)
        joined = np.empty((len(samples) // _BLOCK, len(matrix), state.shape[1]))
        joined[:, :_BLOCK] = samples.reshape(len(joined), _BLOCK, -1)
        carried = matrix[_BLOCK:, _BLOCK:]  # from the state before a block to the state after it
        states = matrix[_BLOCK:, :_BLOCK] @ joined[:, :_BLOCK]
        states[0] += carried @ state
        # After each round, every state takes in twice as many earlier blocks.
        for doubling in range((len(states) - 1).bit_length()):
            states[2**doubling :] += carried @ states[: -(2**doubling)]
            carried = carried @ carried
            if np.abs(carried).max() < _FORGOTTEN:
                break
        joined[0, _BLOCK:], joined[1:, _BLOCK:] = state, states[:-1]
        np.matmul(matrix[:_BLOCK], joined, out=filtered.reshape(len(joined), _BLOCK, -1))
        self._state = states[-1].reshape(self._state.shape)
