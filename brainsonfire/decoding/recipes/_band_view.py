"""Mu and beta power, seen through common spatial patterns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.decoding.classifiers import fit_few_features
from brainsonfire.decoding.signal import SAMPLES_PER_FRAME, Run, WindowMean, butterworth, whitener
from brainsonfire.eeg import Iir

_BANDS = ((8.0, 14.0), (14.0, 30.0))
_PATTERNS = 2  # from each end, per band and contrast
_SHRINKAGE = 0.3  # of the median variance; patterns from few trials need much
_STRENGTH = 10.0  # the L2 penalty on the log powers
_BACKGROUND_STRIDE = 6  # frames; windows any closer say the same


def _banded(run: Run) -> Floats:
    """(bands, frames, 2, channels). Every other sample is enough to estimate a covariance."""
    if "bands" not in run.cache:
        bands = [Iir(butterworth(2, band))(run.fast) for band in _BANDS]
        shape = (len(_BANDS), run.frames, SAMPLES_PER_FRAME, -1)
        run.cache["bands"] = np.array(bands, np.float32).reshape(shape)[:, :, 1::2].copy()
    return run.cache["bands"]


def _start_log_powers(window: int) -> Callable[[Floats], Floats]:
    """From (bands, frames, samples, patterns) to the log power in the window at each frame."""
    window_mean = WindowMean(window)

    def log_powers(sources: Floats) -> Floats:
        power = np.einsum("bfsp,bfsp->fbp", sources, sources).reshape(sources.shape[1], -1)
        return np.log(window_mean(power) / sources.shape[2] + 1e-2)

    return log_powers


@dataclass(frozen=True)
class BandView:
    patterns: Floats
    """(bands, channels, patterns)."""
    window: int
    weights: Floats
    """(bands x patterns, contrasts)."""
    biases: Floats

    def start(self) -> Callable[[Floats], Floats]:
        filters = [Iir(butterworth(2, band)) for band in _BANDS]
        log_powers = _start_log_powers(self.window)

        def view(fast: Floats) -> Floats:
            sources = np.array([f(fast @ patterns) for f, patterns in zip(filters, self.patterns)])
            by_frame = sources.reshape(len(_BANDS), -1, SAMPLES_PER_FRAME, sources.shape[2])
            return self._weigh(log_powers(by_frame[:, :, 1::2]))

        return view

    def of_run(self, run: Run) -> Floats:
        return self._weigh(_features(run, self.patterns))

    def _weigh(self, features: Floats) -> Floats:
        return np.minimum(np.maximum(features @ self.weights + self.biases, -4), 4)


def _features(run: Run, patterns: Floats) -> Floats:
    bands = _banded(run)
    sources = bands.reshape(len(bands), -1, bands.shape[3]) @ patterns.astype(np.float32)
    return _start_log_powers(run.timing.window)(sources.reshape(*bands.shape[:3], -1))


def fit_band_view(
    runs: Sequence[Run], labels: Sequence[Ints], contrasts: Floats, basis: Floats
) -> BandView:
    """A contrast that has no negative class is against rest."""
    sides = [(row > 0, row < 0) for row in contrasts]
    patterns = np.array(
        [_fit_patterns(runs, labels, band, sides, basis) for band in range(len(_BANDS))]
    )
    features = [_features(run, patterns) for run in runs]
    trials = np.concatenate([rows[run.ends] for rows, run in zip(features, runs)])
    rest = np.concatenate(
        [rows[run.rest][::_BACKGROUND_STRIDE] for rows, run in zip(features, runs)]
    )
    of_trial = np.concatenate(labels)
    weights, biases = np.zeros((trials.shape[1], len(sides))), np.zeros(len(sides))
    for index, (plus, minus) in enumerate(sides):
        own = np.arange(trials.shape[1]) // (2 * _PATTERNS) % len(sides) == index
        these, those = trials[plus[of_trial]], trials[minus[of_trial]] if minus.any() else rest
        if len(these) and len(those):
            rows = np.vstack([these, those])[:, own]
            targets = np.arange(len(rows)) < len(these)
            counts = np.where(targets, 1, len(these) / len(those))
            weights[own, index] = fit_few_features(rows, targets, _STRENGTH, counts).weights
            scores = rows @ weights[own, index]
            spread = max(float(scores.std()), 1e-9)
            weights[:, index] /= spread
            biases[index] = -scores.mean() / spread
    return BandView(patterns, runs[0].timing.window, weights, biases)


def _fit_patterns(
    runs: Sequence[Run],
    labels: Sequence[Ints],
    band: int,
    sides: list[tuple[Bools, Bools]],
    basis: Floats,
) -> Floats:
    window, classes = runs[0].timing.window, len(sides[0][0])
    width = runs[0].fast.shape[1]
    sums, counts = np.zeros((classes + 1, width, width)), np.zeros(classes + 1)
    for run, of_trial in zip(runs, labels):
        key = ("band sums", band, of_trial.tobytes())
        if key not in run.cache:
            run.cache[key] = _covariance_sums(run, of_trial, band, classes, window)
        sums += run.cache[key]
        counts += np.r_[np.bincount(of_trial, minlength=classes) * window, run.rest.sum()]
    overall = sums.sum(axis=0) / max(counts.sum(), 1)
    whitening = basis @ whitener(basis.T @ overall @ basis, _SHRINKAGE)
    picked = []
    for plus, minus in sides:
        groups = np.r_[plus, False], np.r_[minus, not minus.any()]
        these, those = (
            whitening.T @ sums[group].sum(axis=0) @ whitening / max(counts[group].sum(), 1)
            for group in groups
        )
        ridge = 0.1 * np.eye(whitening.shape[1])
        directions = linalg.eigh(these - those, (these + those) / 2 + ridge)[1]
        picked.append(
            whitening @ directions.take(range(-_PATTERNS, _PATTERNS), axis=1, mode="wrap")
        )
    return np.hstack(picked)


def _covariance_sums(run: Run, labels: Ints, band: int, classes: int, window: int) -> Floats:
    """Per class and for rest, summed over frames. Bursts count no more than a usual frame."""
    frames = _banded(run)[band]
    power = np.mean(frames**2, axis=(1, 2))
    power = np.convolve(power, np.ones(8) / 8)[: len(power)]
    weights = 1 / np.maximum(power / max(2 * float(np.median(power)), 1e-9), 1)
    members = np.zeros((classes + 1, run.frames))
    members[-1] = run.rest
    for end, label in zip(run.ends, labels):
        members[label, end - window + 1 : end + 1] += 1
    sums = []
    for member in members:
        rows = frames[member > 0] * np.sqrt(member * weights)[member > 0, None, None]
        rows = rows.reshape(-1, frames.shape[2])
        sums.append(rows.T @ rows / frames.shape[1])
    return np.array(sums)
