"""The `tuned` recipe: two views of the window, fused by logistic regression at both stages."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from brainsonfire._base import Floats, Ints
from brainsonfire.decoding.classifiers import Linear, fit_few_features
from brainsonfire.decoding.recipes._band_view import BANDS_HZ, BandView, fit_band_view
from brainsonfire.decoding.recipes._brain_only import HAND_CONTRASTS, hold_to_the_brain
from brainsonfire.decoding.recipes._slow_view import RANKS, SlowView, fit_slow_view
from brainsonfire.decoding.signal import (
    FRAME_RATE_HZ,
    RIGHT,
    Fold,
    HeadModel,
    History,
    Run,
    blind_to,
    eye_patterns,
)

STACKING_STRENGTH = 1.0
_REST_WEIGHT = 5.0  # all rest windows together count as this many times the movements


_DUE_FRAMES = np.arange(-3, 8)  # before the best fit, where the detector must choose to wait
_DUE_SCORE = 2.3  # spreads at rest; a lower score is never answered, so its timing is of no use
_ENOUGH_TRIALS = 240  # for the stages' nine weights
_FEWEST_DUE_ROWS = 60  # ten for each weight


@dataclass(frozen=True)
class Views:
    slow: SlowView
    bands: BandView

    @classmethod
    def fit(
        cls,
        runs: Sequence[Run],
        labels: Sequence[Ints],
        contrasts: Floats,
        names: Sequence[str] = (),
        head: HeadModel | None = None,
    ) -> Views:
        """Given the channels' names, the views are blind to this player's eyes.

        Given a model of the head too, they see only what the sensorimotor cortex could produce.
        """
        eyes = eye_patterns(runs, names) if names else np.empty((runs[0].fast.shape[1], 0))
        if head:
            held = hold_to_the_brain(runs, labels, contrasts, eyes, head)
            return cls(
                fit_slow_view(runs, labels, contrasts, held.slow, held.to_cortex),
                fit_band_view(runs, labels, contrasts, held.bands, sustained=True),
            )
        basis = blind_to(eyes)
        return cls(
            fit_slow_view(runs, labels, contrasts, basis),
            fit_band_view(runs, labels, contrasts, [basis] * len(BANDS_HZ), sustained=False),
        )

    def start(self) -> Callable[[Floats], Floats]:
        slow, bands = self.slow.start(), self.bands.start()
        return lambda fast: _side_by_side(slow(fast), bands(fast))

    def of_run(self, run: Run) -> Floats:
        """(frames, time windows, contrasts, features): what `start` gives, from the run's cache.

        The first time window fits a movement now, and the second one that is still to come.
        """
        return _side_by_side(self.slow.of_run(run), self.bands.of_run(run))


def _side_by_side(slow: Floats, bands: Floats) -> Floats:
    by_window = slow.reshape(len(slow), -1, bands.shape[1], len(RANKS))
    features = np.empty((*by_window.shape[:3], len(RANKS) + 1))
    features[..., :-1], features[..., -1] = by_window, bands[:, None]
    return features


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
class TunedRecipe:
    views: Views
    hand: Linear
    movement: Linear
    boundary: float
    """The movement score that divides cut-out trials."""
    due: Linear | None = None
    """Predicts, from the score's time course, the frames until the window fits a movement best."""

    def start(self) -> Callable[[Floats], Floats]:
        views, time_course = self.views.start(), _start_time_course()
        return lambda fast: self._stages(views(fast), time_course)

    def of_run(self, run: Run) -> Floats:
        """What `start` gives for a whole run, from the filtered signals in the run's cache."""
        return self._stages(self.views.of_run(run), _start_time_course())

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

    def __init__(
        self,
        names: Sequence[str],
        head: HeadModel | None,
        answer_early: bool,
        folds: Sequence[Fold],
    ) -> None:
        self._head = head
        self._names, self._answer_early, self._folds = names, answer_early, list(folds)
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

    def __call__(self, folds: Sequence[Fold]) -> TunedRecipe:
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
        recipe = TunedRecipe(
            self._views_of(folds), hand, scaled, (-np.log(_REST_WEIGHT) - mean) / spread
        )
        return replace(recipe, due=_fit_due(recipe, unseen)) if self._answer_early else recipe


def _fit_due(recipe: TunedRecipe, unseen: Sequence[tuple[Run, Floats]]) -> Linear | None:
    """Fit `TunedRecipe.due` by least squares, on the high-scoring frames near each movement."""
    rows, frames_to_go = [], []
    for run, features in unseen:
        time_course = _start_time_course()(recipe.by_window(features)[0])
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
