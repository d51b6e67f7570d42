"""Training: fit on all but a fold, play that fold, and only then fit on everything."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from brainsonfire.config import DecoderSettings
from brainsonfire.decoding._assist import assisted_threshold
from brainsonfire.decoding._erd import fit_erd
from brainsonfire.decoding._guard import Baseline
from brainsonfire.decoding._logistic import fit_few_features
from brainsonfire.decoding._model import Model, ModelCard, Scorer, Scoring
from brainsonfire.decoding._paper import fit_paper
from brainsonfire.decoding._runs import Fold
from brainsonfire.decoding._scoring import ScoredRun, threshold_for, total
from brainsonfire.decoding._training_set import Progress, TrainingSet, quietly, two_cores
from brainsonfire.decoding._tuned import TunedFitter
from brainsonfire.decoding._verdict import Tested, Verdict, curve_point, judge_training


class Training(NamedTuple):
    model: Model
    verdict: Verdict
    tested: list[Tested]


def _for_recipe(data: TrainingSet, recipe: str) -> tuple[list[Fold], list[str]]:
    """`tuned` whitens the eyes away by itself, so EOG never reaches it."""
    if recipe == "paper" or not data.eog:
        return data.folds, data.eog
    return [tuple(run.first_channels(len(data.eeg)) for run in fold) for fold in data.folds], []


def train(
    data: TrainingSet,
    settings: DecoderSettings,
    method: str = "hierarchical",
    progress: Progress = quietly,
    with_curve: bool = True,
) -> Training:
    folds, eog = _for_recipe(data, settings.recipe)
    fit_tuned = TunedFitter()

    def fit(chosen: Sequence[Fold]) -> tuple[Baseline, Scorer]:
        runs = sum(chosen, ())
        baseline = Baseline.fit(runs, len(data.eeg))
        if settings.recipe == "paper":
            return baseline, fit_paper(runs, len(data.eeg), method)
        if settings.recipe == "erd":
            return baseline, fit_erd(runs, data.refractory_seconds, settings.false_alarms_per_min)
        return baseline, fit_tuned(chosen)

    def test(fold: Fold, trained_on: Sequence[Fold], guarded: bool = True) -> Tested:
        baseline, scorer = fit(trained_on)
        played = []
        for run in fold:
            score = Scoring(baseline, scorer).push if guarded else scorer.start()
            played.append(ScoredRun(run, score(run.fast), data.refractory_seconds))
        return Tested(played, scorer.boundary, sum(len(r.trials) for f in trained_on for r in f))

    with two_cores() as pool:
        tests = [pool.submit(test, fold, [f for f in folds if f is not fold]) for fold in folds]
        smaller = [
            [pool.submit(test, *split, guarded=False) for split in splits]
            for splits in (_smaller_splits(folds) if with_curve else ())
        ]
        final = pool.submit(fit, folds)
        jobs = [(f"Testing on part {n} of {len(folds)}", job) for n, job in enumerate(tests, 1)]
        jobs += [("Seeing whether more songs would help", size[-1]) for size in smaller]
        for number, (doing, job) in enumerate(jobs):
            progress(doing, 0.2 + 0.75 * number / len(jobs))
            job.result()
        baseline, scorer = final.result()
    tested = [job.result() for job in tests]
    curve = [curve_point([job.result() for job in size]) for size in smaller]
    scored = [run for fold in tested for run in fold.runs]
    threshold = threshold_for(scored, settings.false_alarms_per_min)
    lanes = sorted({trial.lane for part in scored for trial in part.run.trials})
    verdict = judge_training(tested, curve, settings.false_alarms_per_min, len(lanes))
    card = ModelCard(
        recipe=settings.recipe,
        method=method,
        eeg=data.eeg,
        eog=eog,
        lanes=lanes,
        window_frames=data.timing.window,
        lag_frames=data.timing.lag,
        tolerance_seconds=data.timing.tolerance,
        refractory_seconds=data.refractory_seconds,
        threshold=threshold,
        assisted_threshold=min(threshold, assisted_threshold(scored, len(lanes))),
        confidence=_confidence(scored, threshold),
        verdict=verdict.as_json(),
    )
    return Training(Model(card, baseline, scorer), verdict, tested)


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


def _confidence(scored: Sequence[ScoredRun], threshold: float) -> tuple[float, float]:
    outcome = total(scored, threshold - 2)
    scores = np.array(outcome.found + outcome.false_alarms)[:, None]
    fitted = fit_few_features(scores, np.arange(len(scores)) < len(outcome.found), 1.0)
    return float(fitted.weights[0]), fitted.bias
