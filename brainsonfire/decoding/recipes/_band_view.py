"""Mu and beta power, seen through common spatial patterns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.decoding.classifiers import fit_few_features
from brainsonfire.decoding.signal import (
    FRAME_RATE_HZ,
    SAMPLES_PER_FRAME,
    FilterBank,
    Run,
    WindowMean,
    burst_weights,
    butterworth,
    whitener,
)
from brainsonfire.eeg import Iir

BANDS_HZ = ((8.0, 14.0), (14.0, 30.0))
_FILTER_ORDER = 2  # a steeper filter would answer later
_LOUD_FRAME = 2.0  # times the median power; a louder frame is scaled down to this
_PATTERNS = 2  # from each end, per band and contrast
_SHRINKAGE = 0.3  # of the median variance; patterns from few trials need much
_STRENGTH = 10.0  # the L2 penalty on the log powers
_BACKGROUND_STRIDE = 6  # frames; windows any closer say the same
_HALF_FRAMES = 256  # 8 s: long beside a burst of rhythm, so that the two halves are independent


def _banded(run: Run) -> Floats:
    """(bands, frames, 2, channels). Every other sample is enough to estimate a covariance."""
    if "bands" not in run.cache:
        bands = FilterBank(_FILTER_ORDER, BANDS_HZ)(run.fast)
        shape = (len(BANDS_HZ), run.frames, SAMPLES_PER_FRAME, -1)
        run.cache["bands"] = bands.reshape(shape)[:, :, 1::2].astype(np.float32)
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
        filters = [Iir(butterworth(_FILTER_ORDER, band)) for band in BANDS_HZ]
        log_powers = _start_log_powers(self.window)

        def view(fast: Floats) -> Floats:
            sources = np.array([f(fast @ patterns) for f, patterns in zip(filters, self.patterns)])
            by_frame = sources.reshape(len(BANDS_HZ), -1, SAMPLES_PER_FRAME, sources.shape[2])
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
    runs: Sequence[Run],
    labels: Sequence[Ints],
    contrasts: Floats,
    bases: Sequence[Floats],
    sustained: bool,
) -> BandView:
    """Each band sees only the mixtures of channels in its basis.

    A contrast that has no negative class is against rest. With `sustained`, a movement that has a
    duration is learned from all of it, and not from its start alone.
    """
    patterns = np.array(
        [
            _fit_patterns(*class_covariances(runs, labels, band, contrasts, sustained), basis)
            for band, basis in enumerate(bases)
        ]
    )
    features = [_features(run, patterns) for run in runs]
    examples = [_examples(run, of_trial, sustained) for run, of_trial in zip(runs, labels)]
    trials = np.concatenate([rows[ends] for rows, (ends, _) in zip(features, examples)])
    rest = np.concatenate(
        [rows[run.rest][::_BACKGROUND_STRIDE] for rows, run in zip(features, runs)]
    )
    of_trial = np.concatenate([classes for _, classes in examples])
    weights, biases = np.zeros((trials.shape[1], len(contrasts))), np.zeros(len(contrasts))
    for index, (plus, minus) in enumerate(zip(contrasts > 0, contrasts < 0)):
        own = np.arange(trials.shape[1]) // (2 * _PATTERNS) % len(contrasts) == index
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


def _examples(run: Run, labels: Ints, sustained: bool) -> tuple[Ints, Ints]:
    """The last frame and the class of each window that is learned from."""
    window = run.timing.window
    ends: list[int] = []
    classes: list[int] = []
    for trial, end, label in zip(run.trials, run.ends, labels):
        last = min(end + round(sustained * trial.duration * FRAME_RATE_HZ), run.frames - 1)
        ends += range(end, last + 1, window // 2)
        classes += [label] * (len(ends) - len(classes))
    return np.array(ends, int), np.array(classes, int)


def class_covariances(
    runs: Sequence[Run],
    labels: Sequence[Ints],
    band: int,
    contrasts: Floats,
    sustained: bool,
    half: int | None = None,
) -> tuple[Floats, list[tuple[Floats, Floats]]]:
    """A band's covariance over all frames, and on the two sides of each contrast.

    With `half` 0 or 1, only the even or the odd stretches of 8 s are used, so that two independent
    measurements can be compared.
    """
    classes, width = contrasts.shape[1], runs[0].fast.shape[1]
    sums, counts = np.zeros((classes + 1, width, width)), np.zeros(classes + 1)
    for number, (run, of_trial) in enumerate(zip(runs, labels)):
        key = (band, sustained, of_trial.tobytes())
        if ("band sums", key) not in run.cache:
            ends, of_window = _examples(run, of_trial, sustained)
            run.cache["band frames", key] = _members(run, ends, of_window, classes).sum(axis=2)
            run.cache["band sums", key] = _covariance_sums(run, ends, of_window, band, classes)
        # Runs take turns, since one as short as a cut-out trial is all in its first half.
        for own in range(2) if half is None else [(half + number) % 2]:
            sums += run.cache["band sums", key][own]
            counts += run.cache["band frames", key][own]

    def mean(members: Bools) -> Floats:
        return sums[members].sum(axis=0) / max(counts[members].sum(), 1)

    return mean(np.ones(classes + 1, bool)), [
        (mean(np.r_[plus, False]), mean(np.r_[minus, not minus.any()]))
        for plus, minus in zip(contrasts > 0, contrasts < 0)
    ]


def _fit_patterns(overall: Floats, pairs: list[tuple[Floats, Floats]], basis: Floats) -> Floats:
    whitening = basis @ whitener(basis.T @ overall @ basis, _SHRINKAGE)
    picked = []
    for pair in pairs:
        these, those = whitening.T @ np.array(pair) @ whitening
        ridge = 0.1 * np.eye(whitening.shape[1])
        directions = linalg.eigh(these - those, (these + those) / 2 + ridge)[1]
        picked.append(
            whitening @ directions.take(range(-_PATTERNS, _PATTERNS), axis=1, mode="wrap")
        )
    return np.hstack(picked)


def _covariance_sums(run: Run, ends: Ints, labels: Ints, band: int, classes: int) -> Floats:
    """(halves, classes and then rest, channels, channels), summed over frames.

    Bursts count no more than a usual frame.
    """
    frames = _banded(run)[band]
    power = np.mean(frames**2, axis=(1, 2))
    power = np.convolve(power, np.ones(8) / 8)[: len(power)]
    weights = burst_weights(power, _LOUD_FRAME)
    sums = []
    for member in _members(run, ends, labels, classes).reshape(-1, run.frames):
        rows = frames[member > 0] * np.sqrt(member * weights)[member > 0, None, None]
        rows = rows.reshape(-1, frames.shape[2])
        sums.append(rows.T @ rows / frames.shape[1])
    return np.reshape(sums, (2, classes + 1, frames.shape[2], frames.shape[2]))


def _members(run: Run, ends: Ints, labels: Ints, classes: int) -> Floats:
    """(halves, classes and then rest, frames): how often each frame counts."""
    half = np.arange(run.frames) // _HALF_FRAMES % 2
    members = np.zeros((2, classes + 1, run.frames), np.float32)
    members[half, -1, np.arange(run.frames)] = run.rest
    for end, label in zip(ends, labels):
        members[half[end], label, end - run.timing.window + 1 : end + 1] += 1
    return members
