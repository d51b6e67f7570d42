"""A researcher's own scikit-learn classifier, as a recipe."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from brainsonfire._base import Bools, Floats
from brainsonfire.decoding.classifiers import CERTAIN
from brainsonfire.decoding.recipes._brain_only import channel_cleaning
from brainsonfire.decoding.recipes._paper import PAPER_LOW_PASS
from brainsonfire.decoding.recipes._recipe import (
    NO_MOVEMENT,
    FitContext,
    Fitter,
    Scorer,
    StrokeRecipe,
)
from brainsonfire.decoding.recipes._stored import StoredArrays
from brainsonfire.decoding.signal import (
    FAST_RATE_HZ,
    FRAME_RATE_HZ,
    REST,
    RIGHT,
    HeadModel,
    History,
    Run,
    butterworth,
    last_of_each_frame,
)
from brainsonfire.eeg import Iir
from brainsonfire.errors import BofError

_WINDOW_RATES_HZ = (FRAME_RATE_HZ, FAST_RATE_HZ)
"""At 32 Hz a window holds the slow waves, as for `paper`; at 128 Hz the rhythms too."""
_PER_MICROVOLT = {"uV": 1.0, "V": 1e-6}
_REST_PER_MOVEMENT = 2  # rest takes many forms, so it gets more examples
_SPREAD_WINDOWS = 100  # from each run, enough to measure the score's spread at rest
_BATCH_FRAMES = 256  # bounds the memory that windows take
_LEAST_PROBABILITY = 1e-12  # keeps the log-odds finite
_CANNOT_BE_STORED = (
    "A model with a classifier of your own cannot be saved: a model file holds only numbers, "
    "so that opening one never runs code. Keep the script that trains it."
)


def _start_windows(
    frames: int, rate_hz: int, cleaning: Floats | None
) -> Callable[[Floats], Floats]:
    """From the front end's samples to a view of (frames, channels, samples), one window a frame."""
    step = rate_hz // FRAME_RATE_HZ
    low_pass, history = Iir(butterworth(*PAPER_LOW_PASS)), History((frames - 1) * step)

    def cut(fast: Floats) -> Floats:
        fast = fast if cleaning is None else fast @ cleaning
        samples = fast if rate_hz == FAST_RATE_HZ else last_of_each_frame(low_pass(fast))
        return sliding_window_view(history(samples), frames * step, axis=0)[::step]

    return cut


@contextmanager
def _their_code(shape: tuple[int, ...]) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # it can raise anything
        raise BofError(
            f"The classifier failed on trials of (trials, channels, samples) = {shape}: "
            f"{error!s:.300}\nOne that takes 2-D input needs mne.decoding.Vectorizer() before it; "
            "covariances need a shrinking estimator such as 'oas', or sfreq=128."
        ) from error


def _log_odds(classifier: Any, epochs: Floats) -> Floats:
    epochs = np.array(epochs, float)
    with _their_code(epochs.shape):
        if hasattr(classifier, "decision_function"):
            odds = np.ravel(classifier.decision_function(epochs))
        else:
            odds = np.diff(np.log(classifier.predict_proba(epochs) + _LEAST_PROBABILITY))[:, 0]
        if not np.isfinite(odds).all():
            raise ValueError("its output is not finite")
    return odds


@dataclass(frozen=True)
class CustomScorer(Scorer):
    movement: Any
    hand: Any
    """A classifier; or, if only one hand was trained, that hand's log-odds."""
    window: int
    rate_hz: int
    cleaning: Floats | None
    """(channels, channels), which holds the classifiers to the brain."""
    per_microvolt: float
    """The classifiers' units in a microvolt."""
    rest_mean: float = 0.0
    rest_sd: float = 1.0

    @property
    def boundary(self) -> float:
        return -self.rest_mean / self.rest_sd

    def start(self) -> Callable[[Floats], Floats]:
        cut = _start_windows(self.window, self.rate_hz, self.cleaning)

        def score(fast: Floats) -> Floats:
            epochs = cut(fast)
            stages = np.tile([NO_MOVEMENT, 0.0], (len(epochs), 1))
            # A flat window, as when the amplifier is off, would break a covariance's inverse.
            alive = np.flatnonzero(np.ptp(epochs, axis=2).max(axis=1) > 1e-6)
            for first in range(0, len(alive), _BATCH_FRAMES):
                rows = alive[first : first + _BATCH_FRAMES]
                batch = epochs[rows] * self.per_microvolt
                odds = _log_odds(self.movement, batch)
                stages[rows, 0] = (odds - self.rest_mean) / self.rest_sd
                one_hand = isinstance(self.hand, float)
                stages[rows, 1] = self.hand if one_hand else _log_odds(self.hand, batch)
            return stages

        return score

    def arrays(self) -> dict[str, ArrayLike]:
        raise BofError(_CANNOT_BE_STORED)


def _fit(
    runs: Sequence[Run],
    names: Sequence[str],
    head: HeadModel | None,
    classifier: Any,
    rate_hz: int,
    per_microvolt: float,
) -> CustomScorer:
    """Clones of the classifier learn movement (1) against rest (0), and right (1) against left."""
    from sklearn.base import clone

    def fitted(epochs: Floats, labels: Bools) -> Any:
        with _their_code(epochs.shape):
            return clone(classifier).fit(epochs.astype(float), labels.astype(int))

    window, rng = runs[0].timing.window, np.random.default_rng(0)
    cleaning = channel_cleaning(runs, names, head, rate_hz == FAST_RATE_HZ) if head else None
    trials, labels, spare = [], [], []
    for run in runs:
        epochs = _start_windows(window, rate_hz, cleaning)(run.fast)
        rest, count = rng.permutation(np.flatnonzero(run.rest)), _REST_PER_MOVEMENT * len(run.ends)
        ends = np.r_[run.ends, rest[:count]]
        order = np.argsort(ends)  # a classifier's own folds should be contiguous too
        trials.append(epochs[ends[order]])
        labels.append(np.r_[run.hands, np.full(len(rest[:count]), REST)][order])
        spare.append(epochs[rest[-_SPREAD_WINDOWS:]])
    x, y = np.concatenate(trials) * per_microvolt, np.concatenate(labels)
    movement, right = fitted(x, y != REST), y[y != REST] == RIGHT
    both_hands = right.any() and not right.all()
    hand = fitted(x[y != REST], right) if both_hands else (CERTAIN if right.any() else -CERTAIN)
    at_rest = _log_odds(movement, np.concatenate(spare) * per_microvolt)
    return CustomScorer(
        movement,
        hand,
        window,
        rate_hz,
        cleaning,
        per_microvolt,
        float(at_rest.mean()),
        float(at_rest.std()) or 1.0,
    )


class CustomRecipe(StrokeRecipe):
    """It is made from a classifier and not found by name, so it is not in the table of recipes."""

    name = "custom"
    can_be_held_to_brain = aligns = True

    def __init__(self, classifier: Any, rate_hz: int, units: str = "uV") -> None:
        if units not in _PER_MICROVOLT:
            raise BofError(f"A classifier's units are 'uV' or 'V', not {units!r}.")
        if rate_hz not in _WINDOW_RATES_HZ:
            raise BofError(f"A classifier's sfreq is 32 or 128, not {rate_hz!r}.")
        scores = hasattr(classifier, "decision_function") or hasattr(classifier, "predict_proba")
        if isinstance(classifier, type) or not (hasattr(classifier, "fit") and scores):
            raise BofError(
                "The classifier must be a scikit-learn estimator with `decision_function` or "
                "`predict_proba`, since the threshold needs a graded score; "
                f"{classifier!r:.80} is not."
            )
        self._classifier, self._rate_hz = classifier, int(rate_hz)
        self._per_microvolt = _PER_MICROVOLT[units]

    def fitter(self, context: FitContext) -> Fitter:
        return lambda folds: _fit(
            sum(folds, ()),
            context.eeg,
            context.head,
            self._classifier,
            self._rate_hz,
            self._per_microvolt,
        )

    def restore(self, stored: StoredArrays) -> Scorer:
        raise BofError(_CANNOT_BE_STORED)
