"""Training: fit on all but a fold, play that fold, and only then fit on everything."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Literal, NamedTuple

import numpy as np

from brainsonfire._base import Progress, quietly
from brainsonfire.config import DecoderSettings
from brainsonfire.decoding import FittedModel, ModelCard, SignalChain, Verdict
from brainsonfire.decoding.classifiers import fit_few_features
from brainsonfire.decoding.recipes import Recipe, TunedFitter, erd_candidates, fit_paper
from brainsonfire.decoding.signal import Baseline, Fold, Run, eye_patterns, maps_onto_one_day
from brainsonfire.decoding.training._rivals import doubts_and_cautions
from brainsonfire.decoding.training._testing import HeldOutFold, curve_point, judge_training
from brainsonfire.decoding.training._threshold import (
    DecodedRun,
    assisted_threshold,
    peak_scores,
    threshold_for,
    total_outcome,
)
from brainsonfire.decoding.training._training_set import TrainingSet, two_cores


class Training(NamedTuple):
    model: FittedModel
    verdict: Verdict
    tested: list[HeldOutFold]


def _for_recipe(data: TrainingSet, recipe: str) -> tuple[list[Fold], list[str]]:
    """Only `paper` reads EOG in play. `tuned` only learns from it what the eyes look like."""
    if recipe == "paper" or not data.eog:
        return data.folds, data.eog
    return [tuple(run.with_eog_apart(len(data.eeg)) for run in fold) for fold in data.folds], []


def _on_one_day(folds: list[Fold]) -> dict[Run, Run]:
    """For each run, the same as if the cap had sat as it did for most of them."""
    runs = sum(folds, ())
    return {
        run: run
        if to_main is None
        else replace(run, fast=run.fast @ to_main.astype(np.float32), cache={})
        for run, to_main in zip(runs, maps_onto_one_day([run.rhythms for run in runs]))
    }


def fit_model(
    data: TrainingSet,
    settings: DecoderSettings,
    method: str = "hierarchical",
    progress: Progress = quietly,
    with_curve: bool = True,
    custom: Callable[[Sequence[Run]], Recipe] | None = None,
) -> Training:
    """`custom` fits a recipe of the caller's own, in place of the one in the settings."""
    name: Literal["paper", "tuned", "erd", "custom"] = "custom" if custom else settings.recipe
    folds, eog = _for_recipe(data, name)
    aligned = name in ("tuned", "custom")
    on_one_day = _on_one_day(folds) if aligned else {}

    def mapped(chosen: Sequence[Fold]) -> list[Fold]:
        return [tuple(on_one_day.get(run, run) for run in fold) for fold in chosen]

    fit_tuned = TunedFitter(data.eeg, settings.answer_early, mapped(folds))

    def fit(chosen: Sequence[Fold]) -> tuple[Baseline, Recipe]:
        chosen = mapped(chosen)
        runs = sum(chosen, ())
        baseline = Baseline.fit(runs, len(data.eeg), aligned)
        if custom:
            return baseline, custom(runs)
        if settings.recipe == "paper":
            return baseline, fit_paper(runs, len(data.eeg), method)
        if settings.recipe == "erd":
            return baseline, _fit_erd(runs, data.refractory_seconds, settings.false_alarms_per_min)
        return baseline, fit_tuned(chosen)

    def test(fold: Fold, trained_on: Sequence[Fold], guarded: bool = True) -> HeldOutFold:
        baseline, recipe = fit(trained_on)
        played = []
        for run in fold:
            if guarded:  # as it was recorded, and as live
                stages = SignalChain(baseline, recipe).push(run.fast)
            else:
                stages = recipe.start()(on_one_day.get(run, run).fast)
            played.append(DecodedRun(run, stages, data.refractory_seconds))
        return HeldOutFold(
            played, recipe.boundary, sum(len(r.trials) for f in trained_on for r in f)
        )

    def check_rivals() -> tuple[list[str], list[str]]:
        eyes = eye_patterns(sum(folds, ()), data.eeg) if name == "tuned" else None
        return doubts_and_cautions(data, eyes)

    with two_cores() as pool:
        tests = [pool.submit(test, fold, [f for f in folds if f is not fold]) for fold in folds]
        smaller = [
            [pool.submit(test, *split, guarded=False) for split in splits]
            for splits in (_smaller_splits(folds) if with_curve else ())
        ]
        final, rivals = pool.submit(fit, folds), pool.submit(check_rivals)
        jobs = [(f"Testing on part {n} of {len(folds)}", job) for n, job in enumerate(tests, 1)]
        jobs += [("Seeing whether more songs would help", size[-1]) for size in smaller]
        for number, (doing, job) in enumerate(jobs):
            progress(doing, 0.2 + 0.75 * number / len(jobs))
            job.result()
        (baseline, recipe), (doubts, cautions) = final.result(), rivals.result()
    tested = [job.result() for job in tests]
    curve = [curve_point([job.result() for job in size]) for size in smaller]
    decoded = [run for fold in tested for run in fold.runs]
    threshold = threshold_for(decoded, settings.false_alarms_per_min)
    lanes = sorted({trial.lane for part in decoded for trial in part.run.trials})
    verdict = judge_training(tested, curve, settings.false_alarms_per_min, len(lanes))
    verdict = replace(verdict, doubts=doubts, cautions=cautions)
    card = ModelCard(
        recipe=name,
        method=method,
        eeg=data.eeg,
        eog=eog,
        lanes=lanes,
        window_frames=data.timing.window,
        lag_frames=data.timing.lag,
        tolerance_seconds=data.timing.tolerance,
        refractory_seconds=data.refractory_seconds,
        threshold=threshold,
        assisted_threshold=min(threshold, assisted_threshold(decoded, len(lanes))),
        confidence=_confidence(decoded, threshold),
        trained_at=datetime.now().astimezone().isoformat(timespec="seconds"),
        false_alarms_per_min=settings.false_alarms_per_min,
        verdict=verdict.as_json(),
    )
    return Training(FittedModel(card, baseline, recipe), verdict, tested)


def _fit_erd(runs: Sequence[Run], refractory_seconds: float, false_alarms_per_min: float) -> Recipe:
    def hits(recipe: Recipe) -> int:
        decoded = [DecodedRun(run, recipe.start()(run.fast), refractory_seconds) for run in runs]
        return total_outcome(decoded, threshold_for(decoded, false_alarms_per_min)).hits

    return max(erd_candidates(runs), key=hits)


def _smaller_splits(folds: list[Fold]) -> Iterator[list[tuple[Fold, list[Fold]]]]:
    """For the learning curve: groups of a third and of half the folds, each with the next to
    test.
    """
    if all(any(run.rest.any() for run in fold) for fold in folds):
        for size in sorted({len(folds) // 3, len(folds) // 2} - {0, 1}):
            groups = [
                folds[start : start + size] for start in range(0, len(folds) - size + 1, size)
            ]
            yield [(sum(after, ()), group) for group, after in zip(groups, groups[1:] + groups[:1])]


def _confidence(decoded: Sequence[DecodedRun], threshold: float) -> tuple[float, float]:
    true, false = peak_scores(decoded, threshold - 2)
    scores = np.array(true + false)[:, None]
    fitted = fit_few_features(scores, np.arange(len(scores)) < len(true), 1.0)
    return float(fitted.weights[0]), fitted.bias
