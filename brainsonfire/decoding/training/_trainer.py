"""Fitting one recipe to any choice of folds, and playing a fold that it was not fitted on."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from dataclasses import replace

import numpy as np

from brainsonfire.config import DecoderSettings
from brainsonfire.decoding import RecipeName, SignalChain
from brainsonfire.decoding.recipes import (
    Recipe,
    TunedFitter,
    TunedRecipe,
    erd_candidates,
    fit_paper,
)
from brainsonfire.decoding.signal import Baseline, Fold, HeadModel, Run, maps_onto_one_day
from brainsonfire.decoding.training._testing import HeldOutFold
from brainsonfire.decoding.training._threshold import DecodedRun, threshold_for, total_outcome
from brainsonfire.decoding.training._training_set import TrainingSet, two_cores

FitCustom = Callable[[Sequence[Run], Sequence[str], HeadModel | None], Recipe]
"""Fits a recipe to runs of these channels. Given a head model, it holds the recipe to the brain."""
ALIGNED_RECIPES = ("tuned", "custom")
"""These map a cap that was put on again onto the signal of training."""


class Trainer:
    """Holds what every fit of one training has in common. Several threads may use it at once."""

    def __init__(
        self,
        data: TrainingSet,
        settings: DecoderSettings,
        method: str,
        head: HeadModel | None,
        custom: FitCustom | None,
    ) -> None:
        self.data, self.settings, self.head = data, settings, head
        self._method, self._custom = method, custom
        self.recipe_name: RecipeName = "custom" if custom else settings.recipe
        self._aligns = self.recipe_name in ALIGNED_RECIPES
        self.folds, self.eog = data.folds, data.eog
        if self.recipe_name != "paper" and data.eog:
            # Only `paper` reads EOG in play. The others just learn from it what the eyes look like.
            self.folds = [
                tuple(run.with_eog_apart(len(data.eeg)) for run in fold) for fold in data.folds
            ]
            self.eog = []
        self._aligned_runs = _align_days(self.folds) if self._aligns else {}
        self._tuned = TunedFitter(data.eeg, head, settings.answer_early, self.aligned(self.folds))

    def aligned(self, folds: Sequence[Fold]) -> list[Fold]:
        """The same folds, as if the cap had sat in the same way for all of them."""
        return [tuple(self._aligned_runs.get(run, run) for run in fold) for fold in folds]

    def fit(
        self, folds: Sequence[Fold], tuned: TunedFitter | None = None
    ) -> tuple[Baseline, Recipe]:
        """`tuned` takes the place of this training's own fitter for the `tuned` recipe."""
        folds, eeg = self.aligned(folds), self.data.eeg
        runs = sum(folds, ())
        baseline = Baseline.fit(runs, len(eeg), self._aligns)
        if self._custom:
            return baseline, self._custom(runs, eeg, self.head)
        if self.recipe_name == "paper":
            return baseline, fit_paper(runs, len(eeg), self._method)
        if self.recipe_name == "erd":
            return baseline, max(erd_candidates(runs), key=lambda one: self._hits(one, runs))
        return baseline, (tuned or self._tuned)(folds)

    def test(
        self,
        fold: Fold,
        trained_on: Sequence[Fold],
        as_live: Container[int] = (),
        tuned: TunedFitter | None = None,
    ) -> HeldOutFold:
        """Fit on some folds, and decode another.

        The blocks whose numbers are in `as_live` go through the whole live chain, with its repair
        of bad channels and its running alignment. The others skip both, which is far quicker.
        """
        baseline, recipe = self.fit(trained_on, tuned)
        decoded = []
        for run in fold:
            aligned = self._aligned_runs.get(run, run)
            if run.block in as_live:
                stages = SignalChain(baseline, recipe).push(run.fast)
            elif isinstance(recipe, TunedRecipe):
                stages = recipe.of_run(aligned)
            else:
                stages = recipe.start()(aligned.fast)
            decoded.append(DecodedRun(run, stages, self.data.refractory_seconds))
        movements = sum(len(run.trials) for run in sum(trained_on, ()))
        return HeldOutFold(decoded, recipe.boundary, movements)

    def _hits(self, recipe: Recipe, runs: Sequence[Run]) -> int:
        refractory = self.data.refractory_seconds
        decoded = [DecodedRun(run, recipe.start()(run.fast), refractory) for run in runs]
        threshold = threshold_for(decoded, self.settings.false_alarms_per_min)
        return total_outcome(decoded, threshold).hits


def all_but(fold: Fold, folds: Sequence[Fold]) -> list[Fold]:
    return [other for other in folds if other is not fold]


def _align_days(folds: list[Fold]) -> dict[Run, Run]:
    """For each run from another fitting of the cap, the same run mapped onto the main fitting."""
    runs = sum(folds, ())
    with two_cores() as pool:
        rhythms = list(pool.map(lambda run: run.rhythms, runs))
    return {
        run: replace(run, fast=run.fast @ to_main.astype(np.float32), cache={})
        for run, to_main in zip(runs, maps_onto_one_day(rhythms))
        if to_main is not None
    }
