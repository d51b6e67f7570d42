"""Fitting one recipe to any choice of folds, and playing a fold that it was not fitted on."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from brainsonfire.config import DecoderSettings
from brainsonfire.decoding import SignalChain
from brainsonfire.decoding.recipes import FitContext, Fitter, Scorer, StrokeRecipe
from brainsonfire.decoding.signal import (
    Alignment,
    Baseline,
    Fold,
    HeadModel,
    Run,
    is_same_day,
    maps_onto_one_day,
)
from brainsonfire.decoding.training._testing import HeldOutFold
from brainsonfire.decoding.training._threshold import (
    DecodedRun,
    refractory_for,
    threshold_for,
    total_outcome,
)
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
        if recipe.aligns:
            with two_cores() as pool:  # each run keeps its own, for all the fits
                list(pool.map(lambda run: run.rhythms, sum(self.folds, ())))
        self.context = FitContext(
            data.eeg, self.folds, head, method, settings.answer_early, self._hits
        )
        self._fitter = recipe.fitter(self.context)

    def aligned(self, folds: Sequence[Fold]) -> list[Fold]:
        """These folds, as if the cap had sat in the same way for all. No other fold has a say."""
        if not self.recipe.aligns:
            return list(folds)
        runs = sum(folds, ())
        mapped = {
            run: replace(run, fast=run.fast @ to_main.astype(np.float32), cache={})
            for run, to_main in zip(runs, maps_onto_one_day([run.rhythms for run in runs]))
            if to_main is not None
        }
        return [tuple(mapped.get(run, run) for run in fold) for fold in folds]

    def fit(self, folds: Sequence[Fold], fitter: Fitter | None = None) -> tuple[Baseline, Scorer]:
        """`fitter` takes the place of this training's own."""
        aligned = self.aligned(folds)
        if not fitter and aligned != list(folds):
            # The mapped runs are this fit's alone. A fitter of its own frees them afterwards.
            mapped = dict(zip(folds, aligned))
            every_fold = [mapped.get(fold, fold) for fold in self.folds]
            fitter = self.recipe.fitter(replace(self.context, folds=every_fold))
        baseline = Baseline.fit(sum(aligned, ()), len(self.data.eeg), self.recipe.aligns)
        return baseline, (fitter or self._fitter)(aligned)

    def test(
        self,
        fold: Fold,
        trained_on: Sequence[Fold],
        as_live: Container[int] = (),
        fitter: Fitter | None = None,
    ) -> HeldOutFold:
        """Fit on some folds, and decode another. All that is fitted comes from `trained_on`.

        The blocks whose numbers are in `as_live` go through the whole live chain, with its repair
        of bad channels and its running alignment, and so do runs from another fitting of the cap.
        The others skip both, which is far quicker.
        """
        baseline, scorer = self.fit(trained_on, fitter)
        known, decoded = sum(trained_on, ()), []
        refractory = refractory_for(known)
        for run in fold:
            if run.block in as_live or _is_from_another_day(run, baseline, known):
                stages = SignalChain(baseline, scorer).push(run.fast)
            else:
                stages = scorer.of_run(run)
            decoded.append(DecodedRun(run, stages, refractory))
        return HeldOutFold(decoded, scorer.boundary, sum(len(run.trials) for run in known))

    def _hits(self, scorer: Scorer, runs: Sequence[Run]) -> int:
        refractory = refractory_for(runs)
        decoded = [DecodedRun(run, scorer.of_run(run), refractory) for run in runs]
        threshold = threshold_for(decoded, self.settings.false_alarms_per_min)
        return total_outcome(decoded, threshold).hits


def _is_from_another_day(run: Run, baseline: Baseline, known: Sequence[Run]) -> bool:
    if baseline.rhythms is None:  # the recipe does not align
        return False
    pieces = sum(other.rhythms.pieces for other in known)
    return not is_same_day(Alignment(baseline.rhythms, pieces), run.rhythms)


def all_but(fold: Fold, folds: Sequence[Fold]) -> list[Fold]:
    return [other for other in folds if other is not fold]
