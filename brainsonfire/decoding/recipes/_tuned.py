"""The `tuned` recipe: two views of the window, fused by logistic regression at both stages."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from brainsonfire._base import Floats, Ints
from brainsonfire.decoding.classifiers import Linear, fit_few_features
from brainsonfire.decoding.recipes._band_view import BandView, fit_band_view
from brainsonfire.decoding.recipes._slow_view import RANKS, SlowView, fit_slow_view
from brainsonfire.decoding.signal import RIGHT, Fold, Run

_CONTRASTS = np.array([[0.5, 0.5], [-0.5, 0.5]])  # what the hands share, and how they differ
STACKING_STRENGTH = 1.0
_REST_WEIGHT = 5.0  # all rest windows together count as this many times the movements


@dataclass(frozen=True)
class Views:
    slow: SlowView
    bands: BandView

    @classmethod
    def fit(cls, runs: Sequence[Run], labels: Sequence[Ints], contrasts: Floats) -> Views:
        return cls(fit_slow_view(runs, labels, contrasts), fit_band_view(runs, labels, contrasts))

    def start(self) -> Callable[[Floats], Floats]:
        slow, bands = self.slow.start(), self.bands.start()
        return lambda fast: _side_by_side(slow(fast), bands(fast))

    def of_run(self, run: Run) -> Floats:
        """(frames, contrasts, features): what `start` gives, from the run's cache."""
        return _side_by_side(self.slow.of_run(run), self.bands.of_run(run))


def _side_by_side(slow: Floats, bands: Floats) -> Floats:
    return np.concatenate([slow.reshape(len(slow), -1, len(RANKS)), bands[:, :, None]], axis=2)


def _movement_features(features: Floats, hand_odds: Floats) -> Floats:
    """Clear evidence for either hand is evidence of a movement too."""
    return np.column_stack([features[:, 0], np.logaddexp(hand_odds / 2, -hand_odds / 2)])


@dataclass(frozen=True)
class TunedRecipe:
    views: Views
    hand: Linear
    movement: Linear
    boundary: float
    """The movement score that divides cut-out trials."""

    def start(self) -> Callable[[Floats], Floats]:
        views = self.views.start()
        return lambda fast: self.stages(views(fast))

    def stages(self, features: Floats) -> Floats:
        hand = self.hand(features[:, 1])
        return np.column_stack([self.movement(_movement_features(features, hand)), hand])


class TunedFitter:
    """The two stages learn from what the views make of folds that those have not seen.

    Cross-validating that asks for the same views again and again, so they are kept.
    """

    def __init__(self) -> None:
        self._views: dict[Fold, Views] = {}

    def _views_of(self, folds: Sequence[Fold]) -> Views:
        runs = sum(folds, ())
        if runs not in self._views:
            self._views[runs] = Views.fit(runs, [run.hands for run in runs], _CONTRASTS)
        return self._views[runs]

    def __call__(self, folds: Sequence[Fold]) -> TunedRecipe:
        unseen = [
            (run, self._views_of([other for other in folds if other is not fold]).of_run(run))
            for fold in folds
            for run in fold
        ]
        trials = np.concatenate([features[run.ends] for run, features in unseen])
        rest = np.concatenate([features[run.rest] for run, features in unseen])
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
        return TunedRecipe(
            self._views_of(folds), hand, scaled, (-np.log(_REST_WEIGHT) - mean) / spread
        )
