"""The `tuned` recipe: two views of the window, fused by logistic regression at both stages."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from brainsonfire._base import Floats, Ints
from brainsonfire.decoding.classifiers import Linear, cross_validate, fit_few_features, make_folds
from brainsonfire.decoding.recipes._band_view import BandView
from brainsonfire.decoding.recipes._brain_only import HAND_CONTRASTS
from brainsonfire.decoding.recipes._recipe import (
    FitContext,
    Fitter,
    Scorer,
    StrokeRecipe,
    TrialClassifier,
)
from brainsonfire.decoding.recipes._slow_view import SlowView
from brainsonfire.decoding.recipes._stored import StoredArrays
from brainsonfire.decoding.recipes._views import STACKING_STRENGTH, Views
from brainsonfire.decoding.signal import (
    FRAME_RATE_HZ,
    RIGHT,
    Fold,
    History,
    Run,
    head_model,
)

_REST_WEIGHT = 5.0  # all rest windows together count as this many times the movements
_TRIAL_FOLDS = 5  # for stacking on cut-out trials
_DUE_FRAMES = np.arange(-3, 8)  # before the best fit, where the detector must choose to wait
_DUE_SCORE = 2.3  # spreads at rest; a lower score is never answered, so its timing is of no use
_ENOUGH_TRIALS = 240  # for the stages' nine weights
_FEWEST_DUE_ROWS = 60  # ten for each weight


def _movement_features(features: Floats, hand_odds: Floats) -> Floats:
    """Clear evidence for either hand is evidence of a movement too."""
    half = hand_odds[..., None] / 2
    return np.concatenate([features[..., 0, :], np.logaddexp(half, -half)], axis=-1)


def _start_time_course() -> Callable[[Floats], Floats]:
    """A filter that gives the movement score's recent time course, as five columns.

    They are both time windows' scores now, and the first window's score 1, 2 and 4 frames ago.
    """
    history = History(4)

    def time_course(scores: Floats) -> Floats:
        past = history(scores[:, :1])
        return np.concatenate([scores, past[3:-1], past[2:-2], past[:-4]], axis=1)

    return time_course


@dataclass(frozen=True)
class TunedScorer(Scorer):
    views: Views
    hand: Linear
    movement: Linear
    trial_boundary: float
    due: Linear | None = None
    """Predicts, from the score's time course, the frames until the window fits a movement best."""

    @property
    def boundary(self) -> float:
        return self.trial_boundary

    def start(self) -> Callable[[Floats], Floats]:
        views, time_course = self.views.start(), _start_time_course()
        return lambda fast: self._stages(views(fast), time_course)

    def of_run(self, run: Run) -> Floats:
        """What `start` gives for a whole run, from the filtered signals in the run's cache."""
        return self._stages(self.views.of_run(run), _start_time_course())

    def arrays(self) -> dict[str, ArrayLike]:
        arrays: dict[str, ArrayLike] = {}
        if self.due:
            arrays = {"scorer.due.weights": self.due.weights, "scorer.due.bias": self.due.bias}
        return arrays | {
            "scorer.views.slow.whitening": self.views.slow.whitening,
            "scorer.views.slow.filters": self.views.slow.filters,
            "scorer.views.bands.patterns": self.views.bands.patterns,
            "scorer.views.bands.window": self.views.bands.window,
            "scorer.views.bands.weights": self.views.bands.weights,
            "scorer.views.bands.biases": self.views.bands.biases,
            "scorer.hand.weights": self.hand.weights,
            "scorer.hand.bias": self.hand.bias,
            "scorer.movement.weights": self.movement.weights,
            "scorer.movement.bias": self.movement.bias,
            "scorer.boundary": self.boundary,
        }

    def _stages(self, features: Floats, time_course: Callable[[Floats], Floats]) -> Floats:
        movement, hand = self.by_window(features)
        columns = [movement[:, :1], hand[:, :1]]
        if self.due:
            columns.append(self.due(time_course(movement))[:, None])
        return np.concatenate(columns, axis=1)

    def by_window(self, features: Floats) -> tuple[Floats, Floats]:
        """The movement scores and the hand scores, each as (frames, time windows)."""
        hand = self.hand(features[:, :, 1])
        return self.movement(_movement_features(features, hand)), hand


class TunedFitter:
    """Fits the recipe by stacking: the two stages learn from the views' held-out outputs.

    Cross-validation on top of that needs the same views again and again, so they are kept.
    """

    def __init__(self, context: FitContext) -> None:
        self._names, self._head, self._folds = context.eeg, context.head, list(context.folds)
        self._answer_early = context.answer_early
        self._views: dict[Fold, Views] = {}
        self._locks: dict[Fold, threading.Lock] = {}

    def _views_of(self, folds: Sequence[Fold]) -> Views:
        runs = sum(folds, ())
        with self._locks.setdefault(runs, threading.Lock()):  # lest two threads fit the same
            if runs not in self._views:
                self._views[runs] = Views.fit(
                    runs, [run.hands for run in runs], HAND_CONTRASTS, self._names, self._head
                )
        return self._views[runs]

    def _stacking_folds(self, folds: Sequence[Fold]) -> Sequence[Fold]:
        """The folds whose held-out outputs the two stages learn from: usually all of these.

        While one fold is held out for a test, every second fold is enough if those have many
        trials. The test of an odd fold takes the even ones and the reverse. So two tests need the
        views without the same pair of folds, and these are fitted only once.
        """
        held_out = [index for index, fold in enumerate(self._folds) if fold not in folds]
        others = self._folds[1 - held_out[0] % 2 :: 2] if len(held_out) == 1 else []
        rich = sum(len(run.trials) for fold in others for run in fold) >= _ENOUGH_TRIALS
        return others if rich else folds

    def __call__(self, folds: Sequence[Fold]) -> TunedScorer:
        unseen = [
            (run, self._views_of([other for other in folds if other != fold]).of_run(run))
            for fold in self._stacking_folds(folds)
            for run in fold
        ]
        trials = np.concatenate([features[run.ends, 0] for run, features in unseen])
        rest = np.concatenate([features[run.rest, 0] for run, features in unseen])
        right = np.concatenate([run.hands for run, _ in unseen]) == RIGHT
        hand = fit_few_features(trials[:, 1], right, STACKING_STRENGTH)
        rows = np.concatenate([trials, rest])
        moved = np.arange(len(rows)) < len(trials)
        counts = np.where(moved, 1, _REST_WEIGHT * len(trials) / len(rest))
        features = _movement_features(rows, hand(rows[:, 1]))
        movement = fit_few_features(features, moved, STACKING_STRENGTH, counts)
        # In units of its spread at rest, one threshold suits the folds' models and the final one.
        at_rest = movement(features[~moved])
        mean, spread = float(at_rest.mean()), max(float(at_rest.std()), 1e-9)
        scaled = Linear(movement.weights / spread, (movement.bias - mean) / spread)
        scorer = TunedScorer(
            self._views_of(folds), hand, scaled, (-np.log(_REST_WEIGHT) - mean) / spread
        )
        return replace(scorer, due=_fit_due(scorer, unseen)) if self._answer_early else scorer


def _fit_due(scorer: TunedScorer, unseen: Sequence[tuple[Run, Floats]]) -> Linear | None:
    """Fit `TunedScorer.due` by least squares, on the high-scoring frames near each movement."""
    rows, frames_to_go = [], []
    for run, features in unseen:
        time_course = _start_time_course()(scorer.by_window(features)[0])
        best = np.array([trial.time for trial in run.trials]) * FRAME_RATE_HZ + run.timing.lag
        frames = np.clip(run.ends[:, None] - _DUE_FRAMES, 0, run.frames - 1)
        high = time_course[frames, 0] > _DUE_SCORE
        rows.append(time_course[frames[high]])
        frames_to_go.append((best[:, None] - frames)[high])
    design = np.concatenate(rows)
    if len(design) < _FEWEST_DUE_ROWS:
        return None
    solution = np.linalg.lstsq(np.c_[design, np.ones(len(design))], np.concatenate(frames_to_go))[0]
    return Linear(solution[:-1], float(solution[-1]))


class TunedTrials(TrialClassifier):
    """The same stacking, on cut-out trials."""

    def __init__(
        self, runs: list[Run], labels: Ints, contrasts: Floats, names: tuple[str, ...]
    ) -> None:
        head = head_model(names) if names else None

        def views_of(chosen: Ints) -> Views:
            return Views.fit(
                [runs[i] for i in chosen], list(labels[chosen, None]), contrasts, names, head
            )

        def fit_and_test(training: Ints, held_out: Ints) -> Floats:
            return _seen_by(views_of(training), [runs[i] for i in held_out])

        if np.bincount(labels).min() < 2:
            raise ValueError("Every class needs at least two trials.")
        self._views = views_of(np.arange(len(runs)))
        folds = make_folds(len(runs), _TRIAL_FOLDS, stratify=labels)
        unseen = np.array(cross_validate(folds, fit_and_test))
        self._stages = [
            fit_few_features(unseen[side != 0, index], side[side != 0] > 0, STACKING_STRENGTH)
            for index, side in enumerate(contrasts[:, labels])
        ]

    def log_odds(self, runs: list[Run]) -> Floats:
        features = _seen_by(self._views, runs).transpose(1, 0, 2)
        return np.column_stack([stage(rows) for stage, rows in zip(self._stages, features)])


def _seen_by(views: Views, runs: list[Run]) -> Floats:
    return np.array([views.of_run(run)[-1, 0] for run in runs])


class TunedRecipe(StrokeRecipe):
    name = "tuned"
    can_be_held_to_brain = aligns = is_blind_to_eyes = is_quick_to_fit = True
    trial_classifier = TunedTrials

    def fitter(self, context: FitContext) -> Fitter:
        return TunedFitter(context)

    def restore(self, stored: StoredArrays) -> TunedScorer:
        slow = SlowView(
            stored.array("scorer.views.slow.whitening"), stored.array("scorer.views.slow.filters")
        )
        bands = BandView(
            stored.array("scorer.views.bands.patterns"),
            stored.count("scorer.views.bands.window"),
            stored.array("scorer.views.bands.weights"),
            stored.array("scorer.views.bands.biases"),
        )
        return TunedScorer(
            Views(slow, bands),
            stored.linear("scorer.hand"),
            stored.linear("scorer.movement"),
            stored.number("scorer.boundary"),
            stored.linear("scorer.due") if stored.has("scorer.due.bias") else None,
        )
