"""Versteeg (2010): the potentials around a stroke, and how well they tell left from right.

ERP is the event-related potential, LRP the lateralised readiness potential, and AUC the area
under the ROC curve.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import signal, stats

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.analysis.studies._rows import Estimate, Row, details, numbers
from brainsonfire.analysis.studies._statistics import difference_p
from brainsonfire.analysis.studies._table import ConditionData
from brainsonfire.decoding.classifiers import Accuracy, cross_validate, fit_logistic, make_folds
from brainsonfire.decoding.recipes import cleaned_features, fit_cleaning
from brainsonfire.decoding.signal import (
    FAST_RATE_HZ,
    FRAME_RATE_HZ,
    LEFT,
    RIGHT,
    SAMPLES_PER_FRAME,
    cut_epochs,
)
from brainsonfire.decoding.training import TrainingSet

TIMES = np.arange(-24, 8) / FRAME_RATE_HZ
LRP_SECONDS = -0.25, 0.0
_BASELINE = TIMES < -0.6
_FRONT_END_DELAY_SECONDS = 0.02
_BAND_HZ, _BAND_GAINS = (0.25, 0.75, 11, 12), (0, 1, 1, 0)
_FEWEST_A_HAND = 5


@dataclass(frozen=True)
class LrpTest:
    """The size of an LRP, and whether it differs from zero."""

    microvolts: float
    """The mean over LRP_SECONDS. A real LRP is negative."""
    p: float
    """Of a two-sided permutation test between the two hands' trials."""


class Lrp(NamedTuple):
    """C3 minus C4 in each hand's trials, as (trials, times) in microvolts."""

    left: Floats
    right: Floats

    @property
    def wave(self) -> Floats:
        """The LRP by double subtraction: below zero when the side opposite the hand is lower."""
        return (self.right.mean(axis=0) - self.left.mean(axis=0)) / 2

    @property
    def band(self) -> Floats:
        """Half the width of the 95% confidence band, by Welch's method at each time."""
        low, high = stats.ttest_ind(self.right, self.left, equal_var=False).confidence_interval()
        return (high - low) / 4

    def _amplitudes(self) -> list[Floats]:
        """For the left hand and the right: each trial's mean over LRP_SECONDS."""
        return [
            side[:, (LRP_SECONDS[0] <= TIMES) & (LRP_SECONDS[1] >= TIMES)].mean(axis=1)
            for side in self
        ]

    def _signed(self) -> Floats:
        """Each trial's amplitude, centred, and signed so that the mean is the LRP's size."""
        left, right = self._amplitudes()
        size, half = (right.mean() - left.mean()) / 2, (len(left) + len(right)) / 2
        # Each hand makes half of the LRP, so the noise in the rarer hand's trials weighs more.
        noise = (left.mean() - left) * half / len(left), (right - right.mean()) * half / len(right)
        return size + np.concatenate(noise)

    @property
    def microvolts(self) -> float:
        """The mean over LRP_SECONDS."""
        return float(self._signed().mean())

    def test(self) -> LrpTest:
        return LrpTest(self.microvolts, difference_p(*self._amplitudes()))

    def p_against(self, other: Lrp) -> float:
        """The two-sided p value for a difference in size from another condition's LRP."""
        return difference_p(self._signed(), other._signed())


@dataclass(frozen=True)
class Potentials:
    """One condition's potentials. All but the ERPs need five trials of each hand."""

    channels: list[str]
    erps: dict[str, Floats]
    """By hand: (times, channels) in microvolts."""
    auc: Floats | None = None
    """As (times, channels). Above a half, the signal is higher for the right hand."""
    lrp: Lrp | None = None
    """None unless both C3 and C4 are good."""
    left_right: Accuracy | None = None
    """The cross-validated accuracy of telling the hands apart."""
    trials: int = 0
    """How many that accuracy was tested on."""

    def rows(self) -> Iterator[Row]:
        if hands := self.left_right:
            accuracy = Estimate(hands.mean, hands.standard_error)
            yield Row("left_right", "accuracy", accuracy, released_key="left_right")
            yield Row("left_right", "p", hands.p, pool=None, released_key="left_right_p")
            yield Row("left_right", "trials", self.trials, released_key="left_right_trials")
        if self.lrp:
            test = self.lrp.test()
            yield from numbers("lrp", microvolts=test.microvolts) + details("lrp", p=test.p)


def study_potentials(data: ConditionData) -> Potentials | None:
    if not data.strokes:
        return None
    potentials = analyse_potentials(data.strokes)
    if not (potentials and potentials.left_right):
        data.skipped.append("The LRP, left against right and the five methods need both hands.")
    elif not potentials.lrp:
        data.skipped.append("The LRP needs good signals at C3 and C4.")
    return potentials


def _epochs(data: TrainingSet) -> tuple[Floats, Ints]:
    """One second at 32 Hz around each movement, as (trials, times, channels), and each one's hand.

    Nothing here is scored as live decoding, so the filter may be zero-phase.
    """
    epochs, hands = [], []
    for run in sum(data.folds, ()):
        smooth = signal.sosfiltfilt(
            signal.butter(6, 13, fs=FAST_RATE_HZ, output="sos"), run.fast, axis=0
        )
        starts = [trial.time + TIMES[0] + _FRONT_END_DELAY_SECONDS for trial in run.trials]
        firsts = np.round(np.multiply(starts, FAST_RATE_HZ)).astype(int)
        cut, whole = cut_epochs(smooth, firsts, SAMPLES_PER_FRAME * np.arange(len(TIMES)))
        epochs.append(cut)
        hands.append(np.array(run.hands, int)[whole])
    return np.concatenate(epochs), np.concatenate(hands)


def _band_passed(epochs: Floats) -> Floats:
    gains = np.interp(np.fft.rfftfreq(len(TIMES), 1 / FRAME_RATE_HZ), _BAND_HZ, _BAND_GAINS)
    return np.fft.irfft(np.fft.rfft(epochs, axis=1) * gains[:, None], axis=1)


def analyse_potentials(data: TrainingSet) -> Potentials | None:
    epochs, hands = _epochs(data)
    if len(hands) < _FEWEST_A_HAND:
        return None
    # Detrending bends the very ramp that an ERP should show, so the averages do without it.
    based = epochs - epochs[:, _BASELINE].mean(axis=1, keepdims=True)
    cleaning, kept, _ = fit_cleaning(based, len(data.eeg), show_bad=True)
    by_hand = {"left": based[kept & (hands == LEFT)], "right": based[kept & (hands == RIGHT)]}
    cleaned = {hand: trials @ cleaning for hand, trials in by_hand.items() if len(trials)}
    erps = {hand: trials.mean(axis=0) for hand, trials in cleaned.items()}
    if min(map(len, by_hand.values())) < _FEWEST_A_HAND:
        return Potentials(data.eeg, erps)
    lrp = None
    motor = [data.eeg.index(name) for name in ("C3", "C4") if name in data.eeg]
    if len(motor) == 2 and cleaning[:, motor].any(axis=0).all():
        lrp = Lrp(*(trials[:, :, motor] @ [1, -1] for trials in cleaned.values()))

    detrended = signal.detrend(epochs, axis=1)
    filtered = _band_passed(detrended)
    cleaning, kept, _ = fit_cleaning(detrended, len(data.eeg))
    trials, is_right = filtered[kept] @ cleaning, hands[kept] == RIGHT
    right, left = trials[is_right], trials[~is_right]
    auc = stats.mannwhitneyu(right, left, method="asymptotic").statistic / (len(right) * len(left))

    def fit_and_test(training: Ints, held_out: Ints) -> Bools:
        cleaning, kept, _ = fit_cleaning(detrended[training], len(data.eeg))
        features = cleaned_features(filtered, cleaning)
        model = fit_logistic(features[training][kept], hands[training][kept] == RIGHT)
        return model(features[held_out]) > 0

    decided = cross_validate(make_folds(len(hands)), fit_and_test, threads=2)
    left_right = Accuracy.of(hands, np.array(decided))
    return Potentials(data.eeg, erps, auc, lrp, left_right, len(hands))
