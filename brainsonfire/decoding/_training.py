"""Training: fit on all but a fold, play that fold, and only then fit on everything."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from brainsonfire.config import DecoderSettings
from brainsonfire.decoding._assist import assisted_threshold
from brainsonfire.decoding._erd import ERD_CHANNELS, fit_erd
from brainsonfire.decoding._guard import Baseline
from brainsonfire.decoding._logistic import fit_few_features
from brainsonfire.decoding._model import Model, ModelCard, Scorer, Scoring
from brainsonfire.decoding._paper import fit_paper
from brainsonfire.decoding._resample import FRAME_RATE_HZ
from brainsonfire.decoding._runs import Fold, Timing, runs_of, split_into_folds
from brainsonfire.decoding._scoring import ScoredRun, threshold_for, total
from brainsonfire.decoding._tuned import TunedFitter
from brainsonfire.decoding._verdict import Tested, Verdict, judge_training, trial_accuracy
from brainsonfire.eeg import Recording, Role
from brainsonfire.eeg._channels import names
from brainsonfire.errors import BofError
from brainsonfire.events import Lane

Progress = Callable[[str, float], None]
"""Told what is being done, and the share that is finished."""
FEWEST_MOVEMENTS = 10
_FILTER_DELAY_FRAMES = 1
_LEAST_REST_SECONDS = 5


class TooLittleDataError(BofError):
    pass


@dataclass(frozen=True)
class TrainingSet:
    folds: list[Fold]
    eeg: list[str]
    eog: list[str]
    timing: Timing
    refractory_seconds: float
    remarks: list[str]


class Training(NamedTuple):
    model: Model
    verdict: Verdict
    tested: list[Tested]


def _quietly(_doing: str, _done: float) -> None:
    pass


def prepare(
    recordings: Sequence[Recording], settings: DecoderSettings, progress: Progress = _quietly
) -> TrainingSet:
    """Run the recordings through the front end, on the channels that they all have."""
    length = round((settings.window_end_ms - settings.window_start_ms) / 1000 * FRAME_RATE_HZ)
    lag = round(settings.window_end_ms / 1000 * FRAME_RATE_HZ) + _FILTER_DELAY_FRAMES
    timing = Timing(length, lag, settings.tolerance_ms / 1000)
    eeg, eog = (_shared(recordings, role) for role in (Role.EEG, Role.EOG))
    if not eeg:
        raise BofError("These recordings have no EEG channel in common. Train them apart.")
    unshared = sorted({name for r in recordings for name in names(r.channels, Role.EEG)} - {*eeg})
    remarks = [f"Not in every block, so left out: {', '.join(unshared)}."] if unshared else []
    if settings.recipe == "erd":
        eeg, eog, recordings = ERD_CHANNELS, [], [_as_one_lane(r) for r in recordings]
    blocks = []
    with threadpool_limits(1):
        for number, recording in enumerate(recordings):
            progress(f"Reading {recording.name}", 0.25 * number / len(recordings))
            blocks.append(runs_of(recording, eeg + eog, timing))
    runs = [run for block in blocks for run in block]
    count = sum(len(run.trials) for run in runs)
    if count < FEWEST_MOVEMENTS:
        raise TooLittleDataError(
            f"No, there is too little data: {count} usable movements, and training takes at least "
            f"{FEWEST_MOVEMENTS}. Record more; playing well takes some hundreds."
        )
    folds = split_into_folds(blocks)
    rests = sorted(sum(int(run.rest.sum()) for run in fold) for fold in folds)
    if (
        len(folds) < 3
        or sum(rests[:-2]) < FRAME_RATE_HZ
        or sum(rests) < _LEAST_REST_SECONDS * FRAME_RATE_HZ
    ):
        raise TooLittleDataError(
            "No, there is too little rest between the movements to learn from. "
            "Record pauses too, or lower --tolerance."
        )
    gaps = [b.time - a.time for run in runs for a, b in pairwise(run.trials)]
    refractory = float(np.clip(0.75 * np.percentile(gaps or [1.0], 10), 0.2, 1.0))
    return TrainingSet(folds, eeg, eog, timing, refractory, remarks)


def _as_one_lane(recording: Recording) -> Recording:
    return replace(
        recording, movements=tuple(m._replace(lane=Lane.RIGHT) for m in recording.movements)
    )


def _shared(recordings: Sequence[Recording], role: Role) -> list[str]:
    each = [names(recording.channels, role) for recording in recordings]
    return [name for name in each[0] if all(name in others for others in each)]


def _for_recipe(data: TrainingSet, recipe: str) -> tuple[list[Fold], list[str]]:
    """`tuned` whitens the eyes away by itself, so EOG never reaches it."""
    if recipe == "paper" or not data.eog:
        return data.folds, data.eog
    return [tuple(run.first_channels(len(data.eeg)) for run in fold) for fold in data.folds], []


def train(
    data: TrainingSet,
    settings: DecoderSettings,
    method: str = "hierarchical",
    progress: Progress = _quietly,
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

    def test(fold: Fold, trained_on: Sequence[Fold]) -> Tested:
        baseline, scorer = fit(trained_on)
        played = [
            ScoredRun(run, Scoring(baseline, scorer).push(run.fast), data.refractory_seconds)
            for run in fold
        ]
        return Tested(played, scorer.boundary, sum(len(r.trials) for f in trained_on for r in f))

    with threadpool_limits(1):  # several times faster than two threads, at these sizes
        tested = []
        for number, fold in enumerate(folds):
            progress(
                f"Testing on part {number + 1} of {len(folds)}", 0.25 + 0.55 * number / len(folds)
            )
            tested.append(test(fold, [other for other in folds if other is not fold]))
        progress("Seeing whether more songs would help", 0.8)
        curve = _learning_curve(folds, test) if with_curve else []
        progress("Fitting the model", 0.95)
        baseline, scorer = fit(folds)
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


def _learning_curve(
    folds: list[Fold], test: Callable[[Fold, Sequence[Fold]], Tested]
) -> list[tuple[int, float]]:
    """Trial accuracy from a third and from half of the folds, each tested on the following ones."""
    curve = []
    for size in sorted({len(folds) // 3, len(folds) // 2} - {0, 1}):
        groups = [folds[start : start + size] for start in range(0, len(folds) - size + 1, size)]
        pairs = list(zip(groups, groups[1:] + groups[:1]))
        if all(sum(run.rest.sum() for run in fold) for fold in folds):
            tests = [test(sum(after, ()), group) for group, after in pairs]
            curve.append((round(np.mean([t.trained_on for t in tests])), trial_accuracy(tests)))
    return curve


def _confidence(scored: Sequence[ScoredRun], threshold: float) -> tuple[float, float]:
    outcome = total(scored, threshold - 2)
    scores = np.array(outcome.found + outcome.false_alarms)[:, None]
    fitted = fit_few_features(scores, np.arange(len(scores)) < len(outcome.found), 1.0)
    return float(fitted.weights[0]), fitted.bias
