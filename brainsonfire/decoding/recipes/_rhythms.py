"""The `rhythms` recipe: sustained movement against rest, from the mu and beta rhythms.

Each band's covariance over one second is mapped to the tangent space at the training mean
(Barachant et al. 2012, IEEE TBME 59(4)), where logistic regression weighs it.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.decoding.classifiers import MU_CHANNELS, Linear, fit_logistic
from brainsonfire.decoding.recipes._recipe import Recipe, TrialClassifier
from brainsonfire.decoding.signal import FAST_RATE_HZ, Band, FilterBank, Run, whitener
from brainsonfire.eeg import standard_name
from brainsonfire.errors import BofError

RHYTHM_WINDOW_SECONDS = 1.0
_WINDOW = round(RHYTHM_WINDOW_SECONDS * FAST_RATE_HZ)
_HOP = _WINDOW // 4  # windows any closer say the same
# Mu, and beta in three parts, since people differ in where theirs lies.
RHYTHM_BANDS_HZ = ((8.0, 12.0), (12.0, 16.0), (16.0, 22.0), (22.0, 30.0))
RHYTHM_FILTER_ORDER = 3  # a steeper filter would ring for much of a window
_RIDGE = 0.01  # of the usual variance, so that an electrode that goes flat has a finite logarithm
_MEAN_STRIDE = 3  # neighbouring windows overlap, and each logarithm takes time
_MOTOR_STRIP = re.compile(r"(FC|C|CP)[z1-4]")


def rhythm_channels(names: Sequence[str]) -> list[str]:
    """Those of a cap's electrodes that lie on the motor strip, which has the paper's four.

    Raises a BofError unless there is one on each side of the head.
    """
    places = {name: standard_name(name) or "" for name in names}
    strip = [name for name, place in places.items() if _MOTOR_STRIP.fullmatch(place)]
    sides = {int(places[name][-1]) % 2 for name in strip if places[name][-1] != "z"}
    if len(sides) < 2:
        raise BofError(
            "Sustained movement is read from the motor strip, and this cap has no electrode on "
            f"{'one side of it' if sides else 'it'}. Place electrodes at {', '.join(MU_CHANNELS)}. "
            "With an Emotiv that is worn further back, use --config emotiv."
        )
    return strip


def band_covariances(
    fast: Floats, ends: Ints, length: int = _WINDOW, bands_hz: Sequence[Band] = RHYTHM_BANDS_HZ
) -> Floats:
    """(windows, bands, channels, channels), of the `length` samples at 128 Hz before each end.

    The default is one second of mu and beta. The diagonals are the channels' band powers.
    """
    covariances = np.empty((len(ends), len(bands_hz), fast.shape[1], fast.shape[1]))
    if not covariances.size:
        return covariances
    bands = FilterBank(RHYTHM_FILTER_ORDER, bands_hz)(fast)
    for covariance, end in zip(covariances, ends):
        window = bands[:, max(0, end - length) : end]
        covariance[:] = window.mT @ window / window.shape[1]
    return covariances


def trial_covariances(fast: Floats) -> Floats:
    """Those of overlapping windows that cover a cut-out trial, the last at its end."""
    return band_covariances(fast, np.arange(len(fast), min(len(fast), _WINDOW) - 1, -_HOP)[::-1])


@dataclass(frozen=True)
class RhythmModel:
    """Call it with band covariances, for each window's log-odds of movement."""

    whitenings: list[Floats]
    """For each band: (channels, components), which turns the training mean into the identity."""
    linear: Linear

    @classmethod
    def fit(cls, covariances: Floats, moved: Bools) -> Self:
        """Windows are in order of time. Movement and rest weigh the same, however many each has."""
        whitenings = [_whitening(band) for band in covariances.swapaxes(0, 1)]
        counts = len(moved) / 2 / np.where(moved, moved.sum(), (~moved).sum())
        return cls(whitenings, fit_logistic(_tangent(covariances, whitenings), moved, counts))

    def __call__(self, covariances: Floats) -> Floats:
        return self.linear(_tangent(covariances, self.whitenings))


def of_eigenvalues(function: Callable[[Floats], Floats], matrices: Floats) -> Floats:
    """Apply a function, such as the logarithm, to symmetric matrices through their eigenvalues."""
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * function(values)[..., None, :]) @ vectors.mT


def _logarithms(covariances: Floats, whitening: Floats) -> Floats:
    return of_eigenvalues(lambda v: np.log(v + _RIDGE), whitening.T @ covariances @ whitening)


def _whitening(covariances: Floats) -> Floats:
    """A step from the plain mean towards the geometric one, which a few bursts cannot dominate."""
    plain = whitener(covariances.mean(axis=0), 0.0)
    logarithm = _logarithms(covariances[::_MEAN_STRIDE], plain).mean(axis=0)
    return plain @ of_eigenvalues(lambda v: np.exp(-v / 2), logarithm)


def _tangent(covariances: Floats, whitenings: list[Floats]) -> Floats:
    """(windows, features): the upper triangles of the logarithms, scaled to keep distances."""
    features = []
    for band, whitening in zip(covariances.swapaxes(0, 1), whitenings):
        rows, columns = np.triu_indices(whitening.shape[1])
        scale = np.where(rows == columns, 1, np.sqrt(2))
        features.append(_logarithms(band, whitening)[:, rows, columns] * scale)
    return np.hstack(features)


class RhythmTrials(TrialClassifier):
    any_length_from_seconds = RHYTHM_WINDOW_SECONDS

    def __init__(
        self, runs: list[Run], labels: Ints, contrasts: Floats, names: tuple[str, ...]
    ) -> None:
        windows = np.array([trial_covariances(run.fast) for run in runs])
        self._models = [
            RhythmModel.fit(
                np.concatenate(windows[side != 0]), np.repeat(side[side != 0] > 0, windows.shape[1])
            )
            for side in contrasts[:, labels]
        ]

    def log_odds(self, runs: list[Run]) -> Floats:
        windows = [trial_covariances(run.fast) for run in runs]
        return np.array([[model(own).mean() for model in self._models] for own in windows])


class RhythmsRecipe(Recipe):
    name = "rhythms"
    purpose = "classifies cut-out trials, for `bof melody` and `EpochClassifier`"
    trial_classifier = RhythmTrials
