"""The `paper` recipe: Versteeg (2010) and Grootswagers (2011), made causal."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.decoding.classifiers import (
    Subproblems,
    fit_logistic,
    fit_method,
    movement_and_hand,
)
from brainsonfire.decoding.recipes._recipe import (
    NO_MOVEMENT,
    FitContext,
    Fitter,
    Scorer,
    StrokeRecipe,
    TrialClassifier,
)
from brainsonfire.decoding.recipes._stored import StoredArrays
from brainsonfire.decoding.signal import (
    REST,
    Fir,
    Run,
    WindowMean,
    busy_until,
    butterworth,
    cut_epochs,
    last_of_each_frame,
)
from brainsonfire.eeg import Iir

PAPER_LOW_PASS = (4, 11.0)
_REST_SHIFT_SECONDS = 0.1
_OUTLIER_SD = 3.0
_WILD_POWER = 10.0  # times the limit for a training trial; such a window cannot be a hit


def paper_frames(run: Run) -> Floats:
    """(frames, channels) at 32 Hz."""
    if "paper" not in run.cache:
        frames = last_of_each_frame(Iir(butterworth(*PAPER_LOW_PASS))(run.fast))
        run.cache["paper"] = frames.astype(np.float32)
    return run.cache["paper"]


def balanced_trials(run: Run) -> tuple[Ints, Ints]:
    """The last frames and labels, in order, of the movements and as many rest windows."""
    rng = np.random.default_rng(run.frames)
    allowed = np.flatnonzero(run.rest)
    middles = [(busy_until(before) + after.time) / 2 for before, after in pairwise(run.trials)]
    shifts = rng.uniform(-_REST_SHIFT_SECONDS, _REST_SHIFT_SECONDS, len(middles))
    rest = np.intersect1d([run.frame_of(time) for time in middles + shifts], allowed)
    spare = rng.permutation(np.setdiff1d(allowed, rest))[: len(run.trials) - len(rest)]
    ends = np.r_[run.ends, rest, spare].astype(int)
    labels = np.r_[run.hands, np.full(len(rest) + len(spare), REST)]
    order = np.argsort(ends, kind="stable")
    return ends[order], labels[order]


def paper_epochs(runs: Sequence[Run]) -> tuple[Floats, Ints]:
    """(trials, window, channels), and their labels."""
    trials = [balanced_trials(run) for run in runs]
    epochs = [
        cut_epochs(paper_frames(run), ends, range(1 - run.timing.window, 1))[0]
        for run, (ends, _) in zip(runs, trials)
    ]
    return np.concatenate(epochs), np.concatenate([labels for _, labels in trials])


def outlier_limit(powers: Floats) -> float:
    return float(powers.mean() + _OUTLIER_SD * powers.std())


def fit_cleaning(epochs: Floats, n_eeg: int, show_bad: bool = False) -> tuple[Floats, Bools, float]:
    """EOG regression, bad channels out and the common average, as one (channels, EEG) matrix.

    Channels after the first `n_eeg` are EOG. Also returns the trials kept and their power limit.
    With `show_bad`, bad channels stay out of the average, but are not zeroed.
    """
    samples = epochs.reshape(-1, epochs.shape[-1])
    covariance = np.atleast_2d(np.cov(samples.T))
    leak = np.linalg.pinv(covariance[n_eeg:, n_eeg:], 1e-6) @ covariance[n_eeg:, :n_eeg]
    without_eyes = np.vstack([np.eye(n_eeg), -leak])

    def referenced(good: Bools, shown: Bools) -> Floats:
        average = np.outer(good, shown) / good.sum() if good.sum() > 2 else 0
        return without_eyes @ (np.diag(shown.astype(float)) - average)

    alive = np.diag(covariance)[:n_eeg] > 1e-6
    alive |= not alive.any()
    with_all = referenced(alive, alive)
    powers = np.diag(with_all.T @ covariance @ with_all)
    good = alive & (powers <= outlier_limit(powers[alive]) * (1 + 1e-9))
    cleaning = referenced(good, good)
    trial_powers = np.mean((epochs @ cleaning.astype(epochs.dtype)) ** 2, axis=(1, 2))
    limit = outlier_limit(trial_powers)
    kept = trial_powers <= limit * (1 + 1e-6)
    return referenced(good, alive) if show_bad else cleaning, kept, limit


def cleaned_features(epochs: Floats, cleaning: Floats) -> Floats:
    return (epochs @ cleaning.astype(epochs.dtype)).reshape(len(epochs), -1)


@dataclass(frozen=True)
class PaperScorer(Scorer):
    cleaning: Floats
    weights: Floats
    """(window, EEG channels, 3)."""
    biases: Floats
    power_limit: float
    rest_mean: float
    rest_sd: float

    @property
    def boundary(self) -> float:
        return -self.rest_mean / self.rest_sd

    def start(self) -> Callable[[Floats], Floats]:
        low_pass, weigh = Iir(butterworth(*PAPER_LOW_PASS)), Fir(self.weights)
        window_mean = WindowMean(len(self.weights))

        def score(fast: Floats) -> Floats:
            frames = last_of_each_frame(low_pass(fast)) @ self.cleaning
            stages = movement_and_hand(weigh(frames) + self.biases)
            stages[:, 0] = (stages[:, 0] - self.rest_mean) / self.rest_sd
            power = window_mean(np.einsum("fc,fc->f", frames, frames)) / frames.shape[1]
            stages[power > _WILD_POWER * self.power_limit, 0] = NO_MOVEMENT
            return stages

        return score

    def arrays(self) -> dict[str, ArrayLike]:
        return {
            "scorer.cleaning": self.cleaning,
            "scorer.weights": self.weights,
            "scorer.biases": self.biases,
            "scorer.power_limit": self.power_limit,
            "scorer.rest_mean": self.rest_mean,
            "scorer.rest_sd": self.rest_sd,
        }


def fit_paper(runs: Sequence[Run], n_eeg: int, method: str) -> PaperScorer:
    epochs, labels = paper_epochs(runs)
    cleaning, kept, limit = fit_cleaning(epochs, n_eeg)
    fitted = fit_method(method, Subproblems(cleaned_features(epochs[kept], cleaning), labels[kept]))
    weights, biases = fitted[:-1].reshape(epochs.shape[1], n_eeg, 3), fitted[-1]
    # In units of its spread at rest, one threshold suits the folds' models and the final one.
    combined = cleaning @ weights
    rest = np.concatenate(
        [movement_and_hand(Fir(combined)(paper_frames(run)) + biases)[run.rest, 0] for run in runs]
    )
    return PaperScorer(
        cleaning, weights, biases, limit, float(rest.mean()), float(rest.std()) or 1.0
    )


class PaperTrials(TrialClassifier):
    def __init__(
        self, runs: list[Run], labels: Ints, contrasts: Floats, names: tuple[str, ...]
    ) -> None:
        epochs = np.array([paper_frames(run) for run in runs])
        self._cleaning, kept, _ = fit_cleaning(epochs, epochs.shape[2])
        features = cleaned_features(epochs[kept], self._cleaning)
        sides = contrasts[:, labels[kept]]
        self._stages = [fit_logistic(features[side != 0], side[side != 0] > 0) for side in sides]

    def log_odds(self, runs: list[Run]) -> Floats:
        features = cleaned_features(np.array([paper_frames(run) for run in runs]), self._cleaning)
        return np.column_stack([stage(features) for stage in self._stages])


class PaperRecipe(StrokeRecipe):
    name = "paper"
    reads_eog = has_methods = True
    trial_classifier = PaperTrials

    def fitter(self, context: FitContext) -> Fitter:
        return lambda folds: fit_paper(sum(folds, ()), len(context.eeg), context.method)

    def restore(self, stored: StoredArrays) -> PaperScorer:
        return PaperScorer(
            stored.array("scorer.cleaning"),
            stored.array("scorer.weights"),
            stored.array("scorer.biases"),
            stored.number("scorer.power_limit"),
            stored.number("scorer.rest_mean"),
            stored.number("scorer.rest_sd"),
        )
