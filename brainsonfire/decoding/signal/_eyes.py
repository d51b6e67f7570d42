"""What this player's saccades and blinks do to each electrode, found without any labels.

The eyes turn in a few hundredths of a second, and potentials of the brain take ten times as long.
So the largest quick steps near the eyes give the eyes' pattern alone, even where every glance goes
with a stroke. The pattern p then gives a sharper detector of such steps, C^-1 p, and so on.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.decoding.signal._filters import (
    burst_weights,
    butterworth,
    last_of_each_frame,
    whitener,
)
from brainsonfire.decoding.signal._run import Run
from brainsonfire.eeg import Iir

_BESIDE_THE_EYES = re.compile(r"(Fp|AFp|AF|AFF|F|FFT|FT)([5-9]|10)h?")
_NEARER_THE_MIDDLE = re.compile(r"(Fp|AFp|AF|F)([1-4])h?")  # all that a headset may have
_ABOVE_THE_EYES = re.compile(r"(Fp|AFp|AF|N)(z|\d+)h?")
_FRONTAL = re.compile(r"(N|Fp|AFp|AF|AFF|F|FFT|FT)(z|\d+)h?")
_LOW_PASS = (2, 20.0)
"""Order and Hz. It keeps a saccade's edge, and leaves out most of the jaw's muscles."""
_SACCADE_FRAMES, _BLINK_FRAMES = 1, 3
"""The time that each takes to rise: 30 and 90 ms."""
_LARGEST_SHARE = 0.03
"""Of all steps, these are taken as the eyes': about one a second."""
_ROUNDS = 3
"""Of sharpening. More could wander off to some other source of steps."""
_FEWEST_CHANNELS = 4
"""With fewer, nothing of the brain would be left once the eyes were taken out."""


def _frames(run: Run) -> Floats:
    """(frames, EEG and then EOG channels)."""
    if "eyes" not in run.cache:
        fast = run.fast if run.eog is None else np.hstack([run.fast, run.eog])
        frames = last_of_each_frame(Iir(butterworth(*_LOW_PASS))(fast))
        run.cache["eyes"] = frames.astype(np.float32)
    return run.cache["eyes"]


def eye_patterns(runs: Sequence[Run], names: Sequence[str]) -> Floats:
    """(EEG channels, patterns): of sideways looks and of blinks, as far as the cap shows them."""
    frames, patterns = [_frames(run) for run in runs], []
    if len(names) >= _FEWEST_CHANNELS:
        near = [bool(_FRONTAL.fullmatch(name)) for name in names]
        near += [True] * (frames[0].shape[1] - len(names))
        sideways, blinks = _first_detectors(names, frames)
        for detector, other, span in (
            (sideways, blinks, _SACCADE_FRAMES),
            (blinks, 0 * blinks, _BLINK_FRAMES),
        ):
            steps = np.concatenate([rows[span:] - rows[:-span] for rows in frames])
            if detector.any() and (steps @ detector).any():
                pattern = _sharpened(steps, detector, other)
                # One that peaks elsewhere is not the eyes', and may be the very signal.
                if near[np.argmax(np.abs(pattern - np.median(pattern)))]:
                    patterns.append(pattern[: len(names)])
    return np.reshape(patterns, (len(patterns), len(names))).T


def _first_detectors(names: Sequence[str], frames: Sequence[Floats]) -> Floats:
    """Weights for sideways looks and for blinks: from the forehead, or else from the EOG."""
    detectors = np.zeros((2, frames[0].shape[1]), np.float32)
    beside = [_BESIDE_THE_EYES.fullmatch(name) for name in names]
    if not any(beside):
        beside = [_NEARER_THE_MIDDLE.fullmatch(name) for name in names]
    sides = np.array([0 if not match else -1 if int(match[2]) % 2 else 1 for match in beside])
    if sides.min() < 0 < sides.max():
        detectors[0, : len(names)] = (sides > 0) / np.sum(sides > 0) - (sides < 0) / np.sum(
            sides < 0
        )
    above = np.array([bool(_ABOVE_THE_EYES.fullmatch(name)) for name in names])
    if above.any():
        detectors[1, : len(names)] = above / above.sum() - 1 / len(names)
    if not detectors.any(axis=1).all() and frames[0].shape[1] > len(names):
        # Wherever the EOG electrodes sit, blinks are their largest source, and looks the next.
        steps = np.concatenate([np.diff(rows[:, len(names) :], axis=0) for rows in frames])
        sources = np.linalg.eigh(steps.T @ steps)[1].T[::-1]
        for detector, source in zip(detectors[::-1], sources):
            if not detector.any():
                detector[len(names) :] = source
    return detectors


def _sharpened(steps: Floats, detector: Floats, other: Floats) -> Floats:
    """The mean pattern of the largest steps, without those that the `other` detector explains."""

    def surprise(weights: Floats) -> Floats:
        sizes = np.abs(steps @ weights)
        return sizes / max(float(np.median(sizes)), 1e-9)

    whitening = whitener(steps.T @ steps / len(steps), 0.01)
    own = surprise(other) < np.maximum(surprise(detector), 3)
    for _ in range(_ROUNDS):
        sizes = steps @ detector.astype(np.float32) * own
        largest = np.abs(sizes) >= max(np.quantile(np.abs(sizes), 1 - _LARGEST_SHARE), 1e-9)
        shapes = steps[largest] / sizes[largest, None]
        # Odd ones out, such as an electrode's pop, count for less.
        oddness = np.mean((shapes - shapes.mean(axis=0)) ** 2, axis=1)
        weights = burst_weights(oddness)
        pattern = weights @ shapes / weights.sum()
        detector = whitening @ (whitening.T @ pattern)
    return pattern / np.linalg.norm(pattern)


def blind_to(patterns: Floats) -> Floats:
    """(channels, fewer): an orthonormal basis of the mixtures that see none of the patterns."""
    return np.linalg.svd(patterns.astype(float))[0][:, patterns.shape[1] :]
