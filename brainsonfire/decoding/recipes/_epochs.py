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

from brainsonfire._base import Floats, counted, limits
from brainsonfire.config import RECIPES
from brainsonfire.decoding.classifiers import (
    encode_labels,
    is_rest,
)
from brainsonfire.decoding.recipes._recipe import all_recipes, recipe_named
from brainsonfire.decoding.signal import (
    FRAME_RATE_HZ,
    Frontend,
    Run,
    Timing,
    why_no_head_model,
)
from brainsonfire.eeg import Movement, standard_name
from brainsonfire.events import Lane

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

    Volts are what MNE gives, whereas `train` hands a classifier of your own microvolts. This one
    scales the trials by their own size, so any unit will do if `fit` and `predict` get the same.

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
        recipe = recipe_named(self.recipe) if self.recipe in RECIPES else None
        if not (recipe and recipe.trial_classifier):
            able = ", ".join(repr(one.name) for one in all_recipes() if one.trial_classifier)
            raise ValueError(f"recipe must be one of {able}, not {self.recipe!r}.")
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
        self._shortest_seconds = recipe.trial_classifier.any_length_from_seconds
        self._check_shape(trials)
        names = self._names() if recipe.can_be_held_to_brain else ()
        with threadpool_limits(1):
            runs = self._runs(trials)
            self._fitted = recipe.trial_classifier(runs, labels, self._contrasts, names)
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
        self._check_shape(trials)
        odds = self._fitted.log_odds(self._runs(trials))
        won, lost = self._contrasts > 0, self._contrasts < 0
        return (log_expit(odds) @ won + log_expit(-odds) @ lost)[:, np.argsort(self._ordered)]

    def _check_shape(self, trials: Floats) -> None:
        if self._shortest_seconds is None:
            if trials.shape[1:] != self._shape:
                raise ValueError(
                    f"Trials must be {self._shape} as in training, not {trials.shape[1:]}."
                )
            return
        shortest = int(self._shortest_seconds * self.sfreq)
        if trials.ndim != 3 or trials.shape[1] != self.n_features_in_ or trials.shape[2] < shortest:
            raise ValueError(
                f"X must be (trials, {self.n_features_in_} channels, {shortest} samples or more), "
                f"not {trials.shape}."
            )

    def _names(self) -> tuple[str, ...]:
        """The channels in their standard spelling. Warns if they cannot hold it to the brain."""
        if self.channels is None:
            return ()
        names = tuple(standard_name(str(name)) or str(name) for name in self.channels)
        if len(names) != self.n_features_in_:
            raise ValueError(
                f"channels has {counted(len(names), 'name')}, "
                f"and X has {counted(self.n_features_in_, 'channel')}."
            )
        if reason := why_no_head_model(names):
            warnings.warn(f"Muscles and movement cannot be ruled out: {reason}.", stacklevel=3)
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
