"""Recursive filters: Butterworth and notch designs, and running them with a memory.

They equal scipy.signal's, which the tests hold. That module takes a second to import, which every
start of the decoder would wait for, and its checks cost ten times a live frame's filtering.
"""

import numpy as np

from brainsonfire._base import Floats

_BLOCK = 32  # samples; a longer signal is filtered in blocks of this many
_FORGOTTEN = 1e-17  # below a double's precision
_MATRICES: dict[bytes, dict[int, Floats]] = {}  # by filter, then by number of samples


def butterworth_at(order: int, hertz: float | tuple[float, float], sfreq: float) -> Floats:
    """Second-order sections of a low-pass, or for a pair of a band-pass."""
    edges = np.tan(np.pi * np.atleast_1d(hertz) / sfreq)  # as the bilinear transform warps them
    poles = -np.exp(1j * np.pi * np.arange(1 - order, order, 2) / (2 * order))
    if len(edges) == 1:
        poles, centre = poles * edges[0], 1.0 + 0j
    else:
        shifted, middle = poles * (edges[1] - edges[0]) / 2, np.sqrt(edges.prod())
        root = np.sqrt(shifted**2 - middle**2)
        poles, centre = np.r_[shifted + root, shifted - root], (1 + 1j * middle) / (1 - 1j * middle)
    poles = (1 + poles) / (1 - poles)
    real = poles[np.abs(poles.imag) < 1e-12].real
    groups = [[pole, pole.conjugate()] for pole in poles[poles.imag >= 1e-12]]
    sections = []
    for group in [*groups, real] if len(real) else groups:
        zeros = [1.0, -1.0] if len(edges) == 2 else [-1.0] * len(group)
        above, below = np.poly(zeros), np.poly(group).real
        gain = abs(np.polyval(below, centre) / np.polyval(above, centre))
        sections.append(
            np.r_[np.pad(gain * above, (0, 2 - len(group))), np.pad(below, (0, 2 - len(group)))]
        )
    return np.array(sections)


def notch_at(hertz: float, quality: float, sfreq: float) -> Floats:
    """One section."""
    angle = 2 * np.pi * hertz / sfreq
    gain, cosine = 1 / (1 + np.tan(angle / quality / 2)), np.cos(angle)
    return np.array([gain, -2 * gain * cosine, gain, 1, -2 * gain * cosine, 2 * gain - 1])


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
        """From this many samples and then the state, to as many outputs and then the new state."""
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
        """Only the few states go from block to block; the rest is two large products."""
        assert self._state is not None
        matrix, state = self._matrix(_BLOCK), self._state.reshape(len(self._state), -1)
        joined = np.empty((len(samples) // _BLOCK, len(matrix), state.shape[1]))
        joined[:, :_BLOCK] = samples.reshape(len(joined), _BLOCK, -1)
        carried, states = matrix[_BLOCK:, _BLOCK:], matrix[_BLOCK:, :_BLOCK] @ joined[:, :_BLOCK]
        states[0] += carried @ state
        for doubling in range((len(states) - 1).bit_length()):  # each then holds twice the past
            states[2**doubling :] += carried @ states[: -(2**doubling)]
            carried = carried @ carried
            if np.abs(carried).max() < _FORGOTTEN:
                break
        joined[0, _BLOCK:], joined[1:, _BLOCK:] = state, states[:-1]
        np.matmul(matrix[:_BLOCK], joined, out=filtered.reshape(len(joined), _BLOCK, -1))
        self._state = states[-1].reshape(self._state.shape)
