"""Training: fit on all but a fold, play that fold, and only then fit on everything."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from brainsonfire._base import Progress, quietly
from brainsonfire.config import DecoderSettings
from brainsonfire.decoding import FittedModel, ModelCard, SignalChain, Verdict
from brainsonfire.decoding.classifiers import fit_few_features
from brainsonfire.decoding.recipes import Recipe, TunedFitter, erd_candidates, fit_paper
from brainsonfire.decoding.signal import (
    FRAME_RATE_HZ,
    Baseline,
    Fold,
    HeadModel,
    Run,
    eye_patterns,
    head_model,
    maps_onto_one_day,
    why_no_head_model,
)
from brainsonfire.decoding.training._artefacts import survey_artefacts
from brainsonfire.decoding.training._rivals import doubts_and_cautions
from brainsonfire.decoding.training._testing import HeldOutFold, curve_point, judge_training, played
from brainsonfire.decoding.training._threshold import (
    DecodedRun,
    assisted_threshold,
    peak_scores,
    threshold_for,
    total_outcome,
)
from brainsonfire.decoding.training._training_set import FILTER_DELAY_FRAMES, TrainingSet, two_cores

FitCustom = Callable[[Sequence[Run], Sequence[str], HeadModel | None], Recipe]
"""Fits a recipe to runs of these channels. Given a head model, it holds the recipe to the brain."""
_INTO_A_LONG_MOVEMENT_SECONDS = 0.25
"""The mu rhythm takes about this long to weaken once a movement has begun."""
_COMPARISON_FOLDS = 3
"""For what every signal would hit, which is only a comparison and must not double the wait."""


class Training(NamedTuple):
    model: FittedModel
    verdict: Verdict
    tested: list[HeldOutFold]


def _for_recipe(data: TrainingSet, recipe: str) -> tuple[list[Fold], list[str]]:
    """Only `paper` reads EOG in play. `tuned` only learns from it what the eyes look like."""
    if recipe == "paper" or not data.eog:
        return data.folds, data.eog
    return [tuple(run.with_eog_apart(len(data.eeg)) for run in fold) for fold in data.folds], []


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
    with_comparison: bool = True,
    custom: FitCustom | None = None,
) -> Training:
    """`custom` fits a recipe of the caller's own, in place of the one in the settings.

    The learning curve, and the comparison with a model of all signals, can be left out for speed.
    """
    name: Literal["paper", "tuned", "erd", "custom"] = "custom" if custom else settings.recipe
    aligned = name in ("tuned", "custom")
    wants_brain = aligned and settings.signals == "brain"
    head = head_model(tuple(data.eeg)) if wants_brain else None
    data = _into_long_movements(data) if head else data
    folds, eog = _for_recipe(data, name)
    on_one_day = _on_one_day(folds) if aligned else {}

    def mapped(chosen: Sequence[Fold]) -> list[Fold]:
        return [tuple(on_one_day.get(run, run) for run in fold) for fold in chosen]

    fit_tuned = TunedFitter(data.eeg, head, settings.answer_early, mapped(folds))

    def fit(chosen: Sequence[Fold], tuned: TunedFitter = fit_tuned) -> tuple[Baseline, Recipe]:
        chosen = mapped(chosen)
        runs = sum(chosen, ())
        baseline = Baseline.fit(runs, len(data.eeg), aligned)
        if custom:
            return baseline, custom(runs, data.eeg, head)
        if settings.recipe == "paper":
            return baseline, fit_paper(runs, len(data.eeg), method)
        if settings.recipe == "erd":
            return baseline, _fit_erd(runs, data.refractory_seconds, settings.false_alarms_per_min)
        return baseline, tuned(chosen)

    def test(
        fold: Fold, trained_on: Sequence[Fold], guarded: bool = True, tuned: TunedFitter = fit_tuned
    ) -> HeldOutFold:
        baseline, recipe = fit(trained_on, tuned)
        decoded = []
        for run in fold:
            if guarded:  # as it was recorded, and as live
                stages = SignalChain(baseline, recipe).push(run.fast)
            else:
                stages = recipe.start()(on_one_day.get(run, run).fast)
            decoded.append(DecodedRun(run, stages, data.refractory_seconds))
        return HeldOutFold(
            decoded, recipe.boundary, sum(len(r.trials) for f in trained_on for r in f)
        )

    def hit_rate_of_all_signals() -> float | None:
        groups = np.array_split(np.arange(len(folds)), _COMPARISON_FOLDS)
        few = [sum((folds[index] for index in group), ()) for group in groups]
        if custom or not all(any(run.rest.any() for run in fold) for fold in few):
            return None
        tuned = TunedFitter(data.eeg, None, False, mapped(few))
        tested = [test(fold, [f for f in few if f is not fold], False, tuned) for fold in few]
        return played(tested, settings.false_alarms_per_min).hit_rate

    def whose_signals() -> Callable[[Verdict], Verdict]:
        """Gives what adds to a verdict the things, other than the brain, that go with a stroke."""
        if head:
            found = survey_artefacts(sum(mapped(folds), ()), data.eeg, head)
            compared = hit_rate_of_all_signals() if found.set_aside and with_comparison else None
            return partial(
                replace, signals="brain", all_signals_hit_rate=compared, **found._asdict()
            )
        eyes = eye_patterns(sum(folds, ()), data.eeg) if name == "tuned" else None
        doubts, cautions = doubts_and_cautions(data, eyes)
        if wants_brain:
            reason = why_no_head_model(data.eeg)
            cautions.append(f"Muscles and movement of the head cannot be ruled out: {reason}.")
        return partial(replace, doubts=doubts, cautions=cautions)

    with two_cores() as pool:
        signals = pool.submit(whose_signals)  # first, as it is the longest job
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
        (baseline, recipe), with_signals = final.result(), signals.result()
    tested = [job.result() for job in tests]
    curve = [curve_point([job.result() for job in size]) for size in smaller]
    decoded = [run for fold in tested for run in fold.runs]
    threshold = threshold_for(decoded, settings.false_alarms_per_min)
    lanes = sorted({trial.lane for part in decoded for trial in part.run.trials})
    verdict = judge_training(tested, curve, settings.false_alarms_per_min, len(lanes))
    verdict = with_signals(verdict)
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
