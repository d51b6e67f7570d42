"""Training: fit on all but a fold, play that fold, and only then fit on everything."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from brainsonfire import __version__
from brainsonfire._base import Progress, quietly
from brainsonfire.config import DecoderSettings
from brainsonfire.decoding import FittedModel, ModelCard
from brainsonfire.decoding.classifiers import fit_few_features
from brainsonfire.decoding.recipes import StrokeRecipe, stroke_recipe
from brainsonfire.decoding.signal import FRAME_RATE_HZ, Fold, head_model
from brainsonfire.decoding.training._signal_check import check_signals
from brainsonfire.decoding.training._testing import HeldOutFold, curve_point, judge_training
from brainsonfire.decoding.training._threshold import (
    DecodedRun,
    assisted_threshold,
    peak_scores,
    refractory_for,
    threshold_for,
)
from brainsonfire.decoding.training._trainer import Trainer, all_but
from brainsonfire.decoding.training._training_set import FILTER_DELAY_FRAMES, TrainingSet, two_cores
from brainsonfire.verdict import Verdict

_INTO_A_LONG_MOVEMENT_SECONDS = 0.25
"""The mu rhythm takes about this long to weaken once a movement has begun."""


class Training(NamedTuple):
    model: FittedModel
    verdict: Verdict
    tested: list[HeldOutFold]


def fit_model(
    data: TrainingSet,
    settings: DecoderSettings,
    method: str = "hierarchical",
    progress: Progress = quietly,
    with_curve: bool = True,
    with_comparison: bool = True,
    recipe: StrokeRecipe | None = None,
    as_live: Container[int] | None = None,
) -> Training:
    """Cross-validate a recipe, set its threshold by the held-out folds, and fit it on all data.

    `recipe` takes the place of the one that the settings name. Three things can be
    left out for speed: the learning curve, the comparison with a model of all signals, and
    the replay through the live chain of any block whose number is not in `as_live`.
    """
    recipe = recipe or stroke_recipe(settings.recipe)
    asked_for_brain = recipe.can_be_held_to_brain and settings.signals == "brain"
    head = head_model(tuple(data.eeg)) if asked_for_brain else None
    trainer = Trainer(_into_long_movements(data) if head else data, settings, recipe, method, head)
    folds = trainer.folds
    if as_live is None:
        as_live = {run.block for fold in folds for run in fold}

    with two_cores() as pool:
        # First, as it is the longest job.
        signals = pool.submit(check_signals, trainer, asked_for_brain, with_comparison)
        tests = [pool.submit(trainer.test, fold, all_but(fold, folds), as_live) for fold in folds]
        final = pool.submit(trainer.fit, folds)
        splits = _half_splits(folds) if with_curve else []
        half_tests = [pool.submit(trainer.test, fold, trained_on) for fold, trained_on in splits]
        steps, tested, curve = len(tests) + bool(half_tests), [], []
        for done, test in enumerate(tests):
            progress(f"Testing on part {done + 1} of {len(folds)}", 0.2 + 0.75 * done / steps)
            tested.append(test.result())
        card = _card_of(trainer, tested, method, asked_for_brain)  # while the pool works on
        if half_tests:
            progress("Seeing whether more songs would help", 0.2 + 0.75 * len(tests) / steps)
            curve.append(curve_point([test.result() for test in half_tests]))
        verdict = replace(card.verdict, learning_curve=curve + card.verdict.learning_curve)
        card.verdict = signals.result().added_to(verdict)
        return Training(FittedModel(card, *final.result()), card.verdict, tested)


def _card_of(
    trainer: Trainer, tested: Sequence[HeldOutFold], method: str, asked_for_brain: bool
) -> ModelCard:
    """The thresholds and the figures that the held-out folds give."""
    data, budget = trainer.data, trainer.settings.false_alarms_per_min
    decoded = [run for fold in tested for run in fold.runs]
    threshold = threshold_for(decoded, budget)
    lanes = sorted({trial.lane for part in decoded for trial in part.run.trials})
    return ModelCard(
        recipe=trainer.recipe.name,
        method=method,
        eeg=data.eeg,
        eog=trainer.eog,
        lanes=lanes,
        window_frames=data.timing.window,
        lag_frames=data.timing.lag,
        tolerance_seconds=data.timing.tolerance,
        refractory_seconds=refractory_for(sum(trainer.folds, ())),
        threshold=threshold,
        assisted_threshold=min(threshold, assisted_threshold(decoded, len(lanes))),
        confidence=_confidence(decoded, threshold),
        trained_at=datetime.now().astimezone().isoformat(timespec="seconds"),
        program_version=__version__,
        false_alarms_per_min=budget,
        asked_for_brain=asked_for_brain,
        verdict=judge_training(tested, budget, len(lanes)),
    )


def _into_long_movements(data: TrainingSet) -> TrainingSet:
    """Where movements last, such as a clenched fist, the window ends some way into them.

    It is never over half the tolerance late, so a stroke's timing is not touched.
    """
    duration = np.median([t.duration for fold in data.folds for run in fold for t in run.trials])
    seconds = min(_INTO_A_LONG_MOVEMENT_SECONDS, data.timing.tolerance / 2, duration / 2)
    lag = FILTER_DELAY_FRAMES + round(seconds * FRAME_RATE_HZ)
    if not duration or lag <= data.timing.lag:
        return data
    timing = data.timing._replace(lag=lag)
    folds = [tuple(replace(run, timing=timing, cache={}) for run in fold) for fold in data.folds]
    return replace(data, folds=folds, timing=timing)


def _half_splits(folds: list[Fold]) -> list[tuple[Fold, list[Fold]]]:
    """For the learning curve: pairs of what to test and the folds to train on.

    Each half of the folds trains a model, which is tested on the other half. There are no pairs if
    a half would be a single fold, or if a fold has no rest.
    """
    size = len(folds) // 2
    if size < 2 or not all(any(run.rest.any() for run in fold) for fold in folds):
        return []
    first, second = folds[:size], folds[size : 2 * size]
    return [(sum(second, ()), first), (sum(first, ()), second)]


def _confidence(decoded: Sequence[DecodedRun], threshold: float) -> tuple[float, float]:
    """The slope and intercept from a peak's score to the log-odds that it is a movement."""
    true, false = peak_scores(decoded, threshold - 2)
    scores = np.array(true + false)[:, None]
    fitted = fit_few_features(scores, np.arange(len(scores)) < len(true), 1.0)
    return float(fitted.weights[0]), fitted.bias
