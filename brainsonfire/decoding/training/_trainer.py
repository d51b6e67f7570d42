"""Fitting one recipe to any choice of folds, and playing a fold that it was not fitted on."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from brainsonfire.config import DecoderSettings
from brainsonfire.decoding import SignalChain
from brainsonfire.decoding.recipes import FitContext, Fitter, Scorer, StrokeRecipe
from brainsonfire.decoding.signal import Baseline, Fold, HeadModel, Run, maps_onto_one_day
from brainsonfire.decoding.training._testing import HeldOutFold
from brainsonfire.decoding.training._threshold import DecodedRun, threshold_for, total_outcome
from brainsonfire.decoding.training._training_set import TrainingSet, two_cores


class Trainer:
    """Holds what every fit of one training has in common. Several threads may use it at once."""

    def __init__(
        self,
        data: TrainingSet,
        settings: DecoderSettings,
        recipe: StrokeRecipe,
        method: str,
        head: HeadModel | None,
    ) -> None:
        self.data, self.settings, self.recipe, self.head = data, settings, recipe, head
        self.folds, self.eog = data.folds, data.eog
        if data.eog and not recipe.reads_eog:
            self.folds = [
                tuple(run.with_eog_apart(len(data.eeg)) for run in fold) for fold in data.folds
            ]
            self.eog = []
        self._aligned_runs = _align_days(self.folds) if recipe.aligns else {}
        self.context = FitContext(
            data.eeg, self.aligned(self.folds), head, method, settings.answer_early, self._hits
        )
        self._fitter = recipe.fitter(self.context)

    def aligned(self, folds: Sequence[Fold]) -> list[Fold]:
        """The same folds, as if the cap had sat in the same way for all of them."""
        return [tuple(self._aligned_runs.get(run, run) for run in fold) for fold in folds]

    def fit(self, folds: Sequence[Fold], fitter: Fitter | None = None) -> tuple[Baseline, Scorer]:
        """`fitter` takes the place of this training's own."""
        folds = self.aligned(folds)
        baseline = Baseline.fit(sum(folds, ()), len(self.data.eeg), self.recipe.aligns)
        return baseline, (fitter or self._fitter)(folds)

    def test(
        self,
        fold: Fold,
        trained_on: Sequence[Fold],
        as_live: Container[int] = (),
        fitter: Fitter | None = None,
    ) -> HeldOutFold:
        """Fit on some folds, and decode another.

        The blocks whose numbers are in `as_live` go through the whole live chain, with its repair
        of bad channels and its running alignment. The others skip both, which is far quicker.
        """
        baseline, scorer = self.fit(trained_on, fitter)
        decoded = []
        for run in fold:
            if run.block in as_live:
                stages = SignalChain(baseline, scorer).push(run.fast)
            else:
                stages = scorer.of_run(self._aligned_runs.get(run, run))
            decoded.append(DecodedRun(run, stages, self.data.refractory_seconds))
        movements = sum(len(run.trials) for run in sum(trained_on, ()))
        return HeldOutFold(decoded, scorer.boundary, movements)

    def _hits(self, scorer: Scorer, runs: Sequence[Run]) -> int:
        refractory = self.data.refractory_seconds
        decoded = [DecodedRun(run, scorer.of_run(run), refractory) for run in runs]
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
