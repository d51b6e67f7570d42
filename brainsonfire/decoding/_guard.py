"""Stands in for channels that go flat or wild, and damps noise that training never saw."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from brainsonfire._arrays import Bools, Floats
from brainsonfire.decoding._filters import Iir, whitener
from brainsonfire.decoding._resample import FAST_RATE_HZ
from brainsonfire.decoding._runs import Run

_FLATTEN = np.array([[1, -0.9, 0, 1, 0, 0]])
_BLOCK = FAST_RATE_HZ // 4  # samples between checks
_FLAT_POWER = 0.01
_WILD_POWER = 30.0
_HOLD_BLOCKS = 8
_MOST_BAD = 1 / 3
_MEMORY_BLOCKS = 24
_REFIT_BLOCKS = 4
_NEW_NOISE = 2.5
_SHRINKAGE = 0.05


@dataclass(frozen=True)
class Baseline:
    """How the EEG channels varied together in training."""

    covariance: Floats

    @classmethod
    def fit(cls, runs: Sequence[Run], n_eeg: int) -> Baseline:
        for run in runs:
            if "baseline" not in run.cache:
                rows = Iir(_FLATTEN)(run.fast[:, :n_eeg])
                blocks = rows[: len(rows) // _BLOCK * _BLOCK].reshape(-1, _BLOCK, n_eeg)
                power = np.mean(blocks**2, axis=(1, 2), keepdims=True)
                blocks /= np.sqrt(np.maximum(power / max(2 * np.median(power), 1e-12), 1))
                run.cache["baseline"] = blocks.reshape(-1, n_eeg).T @ blocks.reshape(-1, n_eeg)
        return cls(sum(run.cache["baseline"] for run in runs) / np.sum([len(r.fast) for r in runs]))


class Guard:
    """Checks four times a second, and repairs what follows. A healthy signal passes unchanged."""

    def __init__(self, baseline: Baseline) -> None:
        self._covariance = baseline.covariance
        self._width = len(self._covariance)
        self._usual = np.diag(self._covariance)
        self._watched = self._usual > 1e-6 * np.median(self._usual) + 1e-12
        self._whitening = whitener(self._covariance, _SHRINKAGE)
        self._colouring = np.linalg.pinv(self._whitening)
        self._recent = np.zeros((self._whitening.shape[1],) * 2)
        self._flatten = Iir(_FLATTEN)
        self._block: list[Floats] = []
        self._count = 0
        self._held = np.zeros(self._width, int)
        self._stand_in: Floats = np.eye(self._width)
        self._repair = self._damping = self._stand_in
        self.bad: Bools = np.zeros(self._width, bool)

    @property
    def usable(self) -> bool:
        return bool(self.bad.sum() <= _MOST_BAD * self._width)

    def push(self, fast: Floats) -> tuple[Floats, Bools]:
        """The repaired samples, and for each whether enough channels were good."""
        repaired, usable, start = np.array(fast, float), np.ones(len(fast), bool), 0
        while start < len(fast):
            stop = min(len(fast), start + _BLOCK - self._count % _BLOCK)
            eeg = fast[start:stop, : self._width]
            repaired[start:stop, : self._width] = eeg @ self._repair
            usable[start:stop] = self.usable
            self._block.append(eeg)
            self._count += stop - start
            if self._count % _BLOCK == 0:
                self._check(self._flatten(np.concatenate(self._block)))
                self._block = []
            start = stop
        return repaired, usable

    def _check(self, block: Floats) -> None:
        power = np.var(block, axis=0) / np.where(self._watched, self._usual, np.inf)
        typical = float(np.median(power[self._watched])) if self._watched.any() else 0.0
        wild = power > _WILD_POWER * np.clip(typical, 1, 3)
        failing = self._watched & (wild | (power < _FLAT_POWER))
        self._held = np.where(failing, _HOLD_BLOCKS, np.maximum(self._held - 1, 0))
        if ((self._held > 0) != self.bad).any():
            self.bad = self._held > 0
            self._stand_in = self._prediction()
        whitened = block @ self._stand_in @ self._whitening
        whitened /= np.sqrt(max(1.0, float(np.mean(whitened**2)) / 4))
        self._recent += (whitened.T @ whitened / _BLOCK - self._recent) / _MEMORY_BLOCKS
        if self._count % (_BLOCK * _REFIT_BLOCKS) == 0:
            powers, directions = np.linalg.eigh(self._recent)
            limit = _NEW_NOISE * max(1.0, float(np.median(powers)))
            excess = directions * (1 - limit / np.maximum(powers, limit))
            self._damping = np.eye(self._width) - self._whitening @ excess @ (
                directions.T @ self._colouring
            )
        self._repair = self._stand_in @ self._damping

    def _prediction(self) -> Floats:
        """Keeps the good channels, and gives each bad one its best linear estimate from them."""
        good, matrix = ~self.bad, np.diag(~self.bad * 1.0)
        among = self._covariance[np.ix_(good, good)]
        ridge = (1e-4 * np.median(self._usual) + 1e-12) * np.eye(len(among))
        estimate = np.linalg.solve(among + ridge, self._covariance[np.ix_(good, self.bad)])
        matrix[np.ix_(good, self.bad)] = estimate
        return matrix
