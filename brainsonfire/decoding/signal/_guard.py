"""Interpolates channels that go flat or wild, and damps noise that training never saw."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from brainsonfire._base import Bools, Floats
from brainsonfire.decoding.signal._alignment import CHECK_SAMPLES, Aligner, Alignment, pooled
from brainsonfire.decoding.signal._filters import burst_weights, whitener
from brainsonfire.decoding.signal._reference import ReferenceFinder, as_referenced
from brainsonfire.decoding.signal._run import Run
from brainsonfire.eeg import Iir

_FLATTEN = np.array([[1, -0.9, 0, 1, 0, 0]])  # so that drift does not count as power
_LOUD_BLOCK = 2.0  # times the median power; in training, a louder block is scaled down to this
_FLAT_POWER = 0.01  # times training's: a tenth of the size is no EEG
_SILENT_POWER = 1e-9  # times training's: not even an amplifier's noise, as in a reference channel
_WILD_POWER = 30.0  # times training's: more than a blink gives, after flattening
_HOLD_BLOCKS = 8  # a channel stays out for 2 s, until the filters have rung down
_MOST_BAD = 1 / 3  # beyond it, the others cannot replace them
_MEMORY_BLOCKS = 24  # 6 s: new noise is measured over several strokes
_REFIT_BLOCKS = 4  # once a second
_NEW_NOISE = 2.5  # times training's power; chance alone gives less over that memory
_SHRINKAGE = 0.05  # of the median variance, so that near-silent directions raise no alarm


@dataclass(frozen=True)
class Baseline:
    """How the EEG channels varied together in training."""

    covariance: Floats
    rhythms: Floats | None = None
    """Their covariance from 3 to 30 Hz, if new signals are to be aligned to it."""

    @classmethod
    def fit(cls, runs: Sequence[Run], n_eeg: int, aligned: bool) -> Baseline:
        for run in runs:
            if "baseline" not in run.cache:
                rows = Iir(_FLATTEN)(run.fast[:, :n_eeg])
                blocks = rows[: len(rows) // CHECK_SAMPLES * CHECK_SAMPLES].reshape(
                    -1, CHECK_SAMPLES, n_eeg
                )
                power = np.mean(blocks**2, axis=(1, 2), keepdims=True)
                blocks *= np.sqrt(burst_weights(power, _LOUD_BLOCK))
                run.cache["baseline"] = blocks.reshape(-1, n_eeg).T @ blocks.reshape(-1, n_eeg)
        total = sum(run.cache["baseline"] for run in runs) / np.sum([len(r.fast) for r in runs])
        return cls(total, pooled([run.rhythms for run in runs]).covariance if aligned else None)


class Guard:
    """Checks four times a second, then interpolates, aligns and damps the samples that follow."""

    def __init__(self, baseline: Baseline, earlier: Alignment | None = None) -> None:
        self._covariance = baseline.covariance
        self._width = len(self._covariance)
        self._usual = np.diag(self._covariance)
        self._watched = self._usual > 1e-6 * np.median(self._usual) + 1e-12
        self._per_usual = 1 / np.where(self._watched, CHECK_SAMPLES * self._usual, np.inf)
        self._whitening = whitener(self._covariance, _SHRINKAGE)
        self._colouring = np.linalg.pinv(self._whitening)
        self._recent = np.zeros((self._whitening.shape[1],) * 2)
        self._flatten = Iir(_FLATTEN)
        self._block: list[Floats] = []
        self._count = 0
        self._held = np.zeros(self._width, int)
        self._interpolation: Floats = np.eye(self._width)
        self.aligner = None if baseline.rhythms is None else Aligner(baseline.rhythms, earlier)
        self._as_trained = self.aligner.map if self.aligner else self._interpolation
        self._to_white = self._as_trained @ self._whitening
        self._repair = self.aligner.map if self.aligner else None
        self._damping: Floats | None = None
        self.bad: Bools = np.zeros(self._width, bool)
        self.usable = True
        self._finder = ReferenceFinder(self._covariance)
        self._reference: int | None = None

    def push(self, fast: Floats) -> tuple[Floats, list[slice]]:
        """The repaired samples, and the stretches in which too few channels were good."""
        repaired, unusable, start = fast.astype(float), [], 0
        while start < len(fast):
            self.catch_up()
            rows = slice(start, min(len(fast), start + CHECK_SAMPLES - self._count % CHECK_SAMPLES))
            self._block.append(fast[rows, : self._width])
            if self._repair is not None:
                repaired[rows, : self._width] = self._block[-1] @ self._repair
            if not self.usable:
                unusable.append(rows)
            self._count, start = self._count + rows.stop - start, rows.stop
        return repaired, unusable

    @property
    def behind(self) -> bool:
        return bool(self._block) and self._count % CHECK_SAMPLES == 0

    def catch_up(self) -> None:
        """Check a finished block. That only affects later samples, so an answer need not wait."""
        if self.behind:
            self._check(np.concatenate(self._block))
            self._block = []

    def _check(self, samples: Floats) -> None:
        block = self._flatten(samples)
        centred = block - block.sum(axis=0) / CHECK_SAMPLES
        power = np.einsum("sc,sc->c", centred, centred) * self._per_usual
        typical = float(np.sort(power)[len(power) // 2])
        wild = power > _WILD_POWER * min(max(typical, 1), 3)
        self._held -= 1
        self._held[self._watched & (wild | (power < _FLAT_POWER))] = _HOLD_BLOCKS
        out = self._held > 0
        silent = self._watched & (power < _SILENT_POWER)
        few = out.sum() <= _MOST_BAD * self._width + 1  # with more, nothing is decoded anyway
        reference = self._finder.push(centred, silent & few, ~out)
        if reference is not None:
            out[reference] = False
        if changed := (out != self.bad).any() or reference != self._reference:
            self.bad, self._reference = out, reference
            self.usable = bool(self.bad.sum() <= _MOST_BAD * self._width)
            self._interpolation = self._prediction()
        mended = self.bad.any() or reference is not None
        interpolation = self._interpolation if mended else None
        if self.aligner and self.usable:
            changed |= self.aligner.learn(samples, interpolation)
        if changed:
            self._as_trained = (
                self._interpolation @ self.aligner.map if self.aligner else self._interpolation
            )
            self._to_white = self._as_trained @ self._whitening
        whitened = block @ self._to_white
        scatter = whitened.T @ whitened
        burst = max(1.0, scatter.trace() / whitened.size / 4)
        self._recent += (scatter / (CHECK_SAMPLES * burst) - self._recent) / _MEMORY_BLOCKS
        if due := self._count % (CHECK_SAMPLES * _REFIT_BLOCKS) == 0:
            self._damping = self._fit_damping()
        if due or changed:
            self._repair = self._as_trained if self.aligner or mended else None
            if self._damping is not None:
                self._repair = self._as_trained @ self._damping

    def _fit_damping(self) -> Floats | None:
        """Shrinks each direction that has lately held far more power than in training."""
        with suppress(np.linalg.LinAlgError):  # a quick proof that there is none
            np.linalg.cholesky(_NEW_NOISE * np.eye(len(self._recent)) - self._recent)
            return None
        powers, directions = np.linalg.eigh(self._recent)
        limit = _NEW_NOISE * max(1.0, float(np.median(powers)))
        loud = directions[:, powers > limit]
        excess = loud * (1 - limit / powers[powers > limit])
        return np.eye(self._width) - self._whitening @ excess @ (loud.T @ self._colouring)

    def _prediction(self) -> Floats:
        """Keeps the good channels, and gives each bad one its best linear estimate from them."""
        if self._reference is not None:
            return self._in_trainings_reference(self._reference)
        good, matrix = ~self.bad, np.diag(~self.bad * 1.0)
        among = self._covariance[np.ix_(good, good)]
        ridge = (1e-4 * np.median(self._usual) + 1e-12) * np.eye(len(among))
        estimate = np.linalg.solve(among + ridge, self._covariance[np.ix_(good, self.bad)])
        matrix[np.ix_(good, self.bad)] = estimate
        return matrix

    def _in_trainings_reference(self, reference: int) -> Floats:
        """The best linear estimate of every channel from the good ones' differences to this one."""
        good = ~self.bad
        good[reference] = False
        seen = as_referenced(good, reference)
        ridge = (1e-6 * np.median(self._usual) + 1e-12) * np.eye(good.sum())
        matrix = np.zeros((self._width, self._width))
        shared = seen.T @ self._covariance
        matrix[good] = np.linalg.solve(shared @ seen + ridge, shared)
        return matrix
