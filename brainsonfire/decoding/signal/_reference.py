"""Telling a channel that is flat because it is the reference from one that is dead."""

import numpy as np

from brainsonfire._base import Bools, Floats

_RIDGE = 1e-3  # of the median variance, since an average reference leaves a silent direction
_MEMORY_BLOCKS = 40  # 10 s, so that one odd moment does not change the answer


def as_referenced(good: Bools, reference: int | None) -> Floats:
    """The matrix from training's channels to the good ones, measured against `reference`."""
    matrix = np.eye(len(good))[:, good]
    if reference is not None:
        matrix[reference] = -1
    return matrix


class ReferenceFinder:
    """Weighs whether the others look as in training, or as if a flat channel was subtracted."""

    def __init__(self, covariance: Floats) -> None:
        ridge = _RIDGE * np.median(np.diag(covariance)) + 1e-12
        self._covariance = covariance + ridge * np.eye(len(covariance))
        self._misfits: dict[int | None, float] = {}

    def push(self, block: Floats, flat: Bools, good: Bools) -> int | None:
        """Given the newest (samples, channels), the flat channel that is the reference, if any."""
        if not flat.any() or not block[:, good].any():
            self._misfits = {}
            return None
        candidates: list[int | None] = [None, *np.flatnonzero(flat).tolist()]
        earlier = self._misfits if list(self._misfits) == candidates else {}
        self._misfits = {
            one: earlier.get(one, 0.0) * (1 - 1 / _MEMORY_BLOCKS) + self._misfit(block, good, one)
            for one in candidates
        }
        return min(candidates, key=self._misfits.__getitem__)

    def _misfit(self, block: Floats, good: Bools, reference: int | None) -> float:
        """The negative log-likelihood of a Gaussian, at whatever overall size fits best."""
        seen = as_referenced(good, reference)
        expected, samples = seen.T @ self._covariance @ seen, block[:, good]
        distance = np.sum(samples.T * np.linalg.solve(expected, samples.T))
        return float(len(expected) * np.log(distance) + np.linalg.slogdet(expected)[1])
