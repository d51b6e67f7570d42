"""The decoder's features and solver, for cut-out trials."""

import math
import warnings
from collections.abc import Sequence
from itertools import combinations
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_expit, log_softmax, softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_array, check_is_fitted, check_X_y
from threadpoolctl import threadpool_limits

from brainsonfire._base import Floats, Ints, limits
from brainsonfire.decoding.classifiers import (
    Linear,
    encode_labels,
    fit_few_features,
    fit_logistic,
    is_rest,
    stratified_folds,
)
from brainsonfire.decoding.recipes._paper import cleaned_features, fit_cleaning, paper_frames
from brainsonfire.decoding.recipes._rhythms import (
    RHYTHM_WINDOW_SECONDS,
    RhythmModel,
    trial_covariances,
)
from brainsonfire.decoding.recipes._tuned import STACKING_STRENGTH, Views
from brainsonfire.decoding.signal import (
    FRAME_RATE_HZ,
    Frontend,
    Run,
    Timing,
    head_model,
    why_no_head_model,
)
from brainsonfire.eeg import Movement, standard_name
from brainsonfire.events import Lane

_FOLDS = 5
_FEWEST_FRAMES = 4
_USUAL_STEP_MICROVOLTS = 3.0


class EpochClassifier(ClassifierMixin, BaseEstimator):
    """Classifies trials of shape (trials, channels, samples), in volts, into two or three classes.

    Parameters
    ----------
    sfreq : float
        The sampling rate in Hz, from 100 to 16384.
    recipe : "tuned", "paper" or "rhythms"
        The first two are as for `bof train`. `rhythms` is for sustained movement: it averages the
        evidence of each second's mu and beta rhythms, so its trials may have any length from 1 s,
        whatever it was trained on. Pass EEG channels only, and trials in order of time.
    channels : list of str, optional
        The channels' 10-20 names. With them, `tuned` takes its evidence only from what the
        sensorimotor cortex could have produced, as `train` does. Without, it takes every signal.
        The other recipes use all the channels that they are given.

    Of three classes, one called "none" or "rest" is split off first, as in the live decoder.
    Otherwise each pair of classes has a classifier.
    """

    def __init__(
        self, sfreq: float, recipe: str = "tuned", channels: Sequence[str] | None = None
    ) -> None:
        self.sfreq = sfreq
        self.recipe = recipe
        self.channels = channels

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        if self.recipe not in ("tuned", "paper", "rhythms"):
            raise ValueError(f"recipe must be 'tuned', 'paper' or 'rhythms', not {self.recipe!r}.")
        if not limits.MIN_RATE_HZ <= self.sfreq <= limits.MAX_RATE_HZ:
            raise ValueError(f"sfreq must be from 100 to 16384 Hz, not {self.sfreq!r}.")
        trials, given = check_X_y(X, y, allow_nd=True)
        if trials.ndim != 3 or trials.shape[2] < _FEWEST_FRAMES * self.sfreq / FRAME_RATE_HZ:
            raise ValueError(
                f"X must be (trials, channels, samples) of 125 ms or more, not {trials.shape}."
            )
        self.classes_, self._ordered, labels = encode_labels(given, None)
        self.n_features_in_, self._shape = trials.shape[1], trials.shape[1:]
        # Scaled by its own size, so that a scaler earlier in a pipeline does no harm.
        step = float(np.mean(np.abs(np.diff(trials[:50], axis=2))))
        self._microvolts = _USUAL_STEP_MICROVOLTS / step if step else 1.0
        one = np.eye(len(self.classes_))
        self._contrasts = np.array([(b - a) / 2 for a, b in combinations(one, 2)])
        if len(one) == 3 and is_rest(self._ordered[-1], None):
            self._contrasts = np.array([[0.25, 0.25, -0.5], [-0.5, 0.5, 0]])
        with threadpool_limits(1):
            if self.recipe == "rhythms":
                self._rhythms = self._fit_rhythms(trials, labels)
            else:
                fit = self._fit_tuned if self.recipe == "tuned" else self._fit_paper
                self._stages = fit(self._runs(trials), labels)
        return self

    def predict_proba(self, X: ArrayLike) -> Floats:
        return softmax(self._evidence(X), axis=1)

    def decision_function(self, X: ArrayLike) -> Floats:
        """The log-odds of `classes_[1]`; for three classes, the log-probability of each."""
        logs = log_softmax(self._evidence(X), axis=1)
        return logs[:, 1] - logs[:, 0] if len(self.classes_) == 2 else logs

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        best = self._evidence(X).argmax(axis=1)
        return self.classes_[best]

    def _evidence(self, X: ArrayLike) -> Floats:
        """(trials, classes): log-probabilities, but for a constant in each row."""
        check_is_fitted(self)
        trials = check_array(X, allow_nd=True)
        odds = self._rhythm_odds(trials) if self.recipe == "rhythms" else self._stroke_odds(trials)
        won, lost = self._contrasts > 0, self._contrasts < 0
        return (log_expit(odds) @ won + log_expit(-odds) @ lost)[:, np.argsort(self._ordered)]

    def _stroke_odds(self, trials: Floats) -> Floats:
        if trials.shape[1:] != self._shape:
            raise ValueError(
                f"Trials must be {self._shape} as in training, not {trials.shape[1:]}."
            )
        runs = self._runs(trials)
        if self.recipe == "tuned":
            features = list(_seen_by(self._views, runs).transpose(1, 0, 2))
        else:
            features = [cleaned_features(_paper_epochs(runs), self._cleaning)] * len(self._stages)
        return np.column_stack([stage(rows) for stage, rows in zip(self._stages, features)])

    def _rhythm_odds(self, trials: Floats) -> Floats:
        windows = self._rhythm_windows(trials)
        return np.array([[model(own).mean() for model in self._rhythms] for own in windows])

    def _rhythm_windows(self, trials: Floats) -> list[Floats]:
        """For each trial, the band covariances of its windows."""
        shortest = int(RHYTHM_WINDOW_SECONDS * self.sfreq)
        if trials.ndim != 3 or trials.shape[1] != self.n_features_in_ or trials.shape[2] < shortest:
            raise ValueError(
                f"X must be (trials, {self.n_features_in_} channels, {shortest} samples or more), "
                f"not {trials.shape}."
            )
        return [trial_covariances(run.fast) for run in self._runs(trials)]

    def _fit_rhythms(self, trials: Floats, labels: Ints) -> list[RhythmModel]:
        windows = np.array(self._rhythm_windows(trials))
        return [
            RhythmModel.fit(
                np.concatenate(windows[side != 0]), np.repeat(side[side != 0] > 0, windows.shape[1])
            )
            for side in self._contrasts[:, labels]
        ]

    def _names(self) -> tuple[str, ...]:
        """The channels in their standard spelling. Warns if they cannot hold it to the brain."""
        if self.channels is None:
            return ()
        names = tuple(standard_name(str(name)) or str(name) for name in self.channels)
        if len(names) != self.n_features_in_:
            raise ValueError(
                f"channels has {len(names)} names, and X has {self.n_features_in_} channels."
            )
        if reason := why_no_head_model(names):
            warnings.warn(f"Muscles and movement cannot be ruled out: {reason}.", stacklevel=4)
        return names

    def _runs(self, trials: Floats) -> list[Run]:
        """Each trial through the live front end, lengthened so that it ends on a frame."""
        last = math.ceil((trials.shape[2] - 1) * FRAME_RATE_HZ / self.sfreq)
        lead_in = max(0, int(last * self.sfreq / FRAME_RATE_HZ) + 1 - trials.shape[2])
        movement = Movement(last / FRAME_RATE_HZ, Lane.LEFT)  # marks the window; labels go apart
        width, runs = trials.shape[1], []
        for trial in trials:
            frontend = Frontend(self.sfreq, range(width), [1.0] * width)
            fast = frontend.push(np.pad(trial.T * self._microvolts, ((lead_in, 0), (0, 0)), "edge"))
            runs.append(Run(fast.astype(np.float32), [movement], Timing(last + 1, 0, 0.0)))
        return runs

    def _fit_paper(self, runs: list[Run], labels: Ints) -> list[Linear]:
        epochs = _paper_epochs(runs)
        self._cleaning, kept, _ = fit_cleaning(epochs, epochs.shape[2])
        features = cleaned_features(epochs[kept], self._cleaning)
        sides = self._contrasts[:, labels[kept]]
        return [fit_logistic(features[side != 0], side[side != 0] > 0) for side in sides]

    def _fit_tuned(self, runs: list[Run], labels: Ints) -> list[Linear]:
        names = self._names()
        head = head_model(names) if names else None

        def views_of(chosen: Ints) -> Views:
            return Views.fit(
                [runs[i] for i in chosen], list(labels[chosen, None]), self._contrasts, names, head
            )

        everything, folds = np.arange(len(runs)), stratified_folds(labels, _FOLDS)
        if np.bincount(labels).min() < 2:
            raise ValueError("Every class needs at least two trials.")
        self._views = views_of(everything)
        unseen = _seen_by(self._views, runs)
        for fold in np.unique(folds):
            held_out = [run for run, own in zip(runs, folds) if own == fold]
            unseen[folds == fold] = _seen_by(views_of(everything[folds != fold]), held_out)
        return [
            fit_few_features(unseen[side != 0, index], side[side != 0] > 0, STACKING_STRENGTH)
            for index, side in enumerate(self._contrasts[:, labels])
        ]


def _seen_by(views: Views, runs: list[Run]) -> Floats:
    return np.array([views.of_run(run)[-1, 0] for run in runs])


def _paper_epochs(runs: list[Run]) -> Floats:
    return np.array([paper_frames(run) for run in runs])
