"""Training: fit on all but a fold, play that fold, and only then fit on everything."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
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
from brainsonfire.decoding._verdict import Tested, Verdict, curve_point, judge_training
from brainsonfire.eeg import Recording, Role
from brainsonfire.eeg._channels import names
from brainsonfire.errors import BofError
from brainsonfire.events import Lane

Progress = Callable[[str, float], None]
"""Told what is being done, and the share that is finished."""
_FEWEST_MOVEMENTS = 10
_FILTER_DELAY_FRAMES = 1
_LEAST_REST_SECONDS = 5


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


@contextmanager
def _two_cores() -> Iterator[ThreadPoolExecutor]:
    """At these sizes, two jobs at once beat one job with a threaded BLAS several times over."""
    pool = ThreadPoolExecutor(2)
    with threadpool_limits(1):
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)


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
        if not set(ERD_CHANNELS) <= set(eeg):
            raise BofError(
                "The erd recipe needs C3 and C4. If they go by other names, see eeg.rename."
            )
        eeg, eog, recordings = ERD_CHANNELS, [], [_as_one_lane(r) for r in recordings]
    blocks = []
    with _two_cores() as pool:
        for block in pool.map(lambda recording: runs_of(recording, eeg + eog, timing), recordings):
            blocks.append(block)
            progress(
                f"Read block {len(blocks)} of {len(recordings)}",
                0.2 * len(blocks) / len(recordings),
            )
    runs = [run for block in blocks for run in block]
    is_flat = np.reshape(
        [run.fast[:, : len(eeg)].std(axis=0) < 1e-3 for run in runs], (-1, len(eeg))
    )
    if runs and is_flat.all():
        raise BofError(
            "Every EEG channel is flat, so there is nothing to train on. Check the recording."
        )
    flat = [name for name, in_runs in zip(eeg, is_flat.T) if in_runs.any()]
    remarks += [f"Flat or empty for a whole block: {', '.join(flat)}."] * bool(flat)
    count = sum(len(run.trials) for run in runs)
    if count < _FEWEST_MOVEMENTS:
        raise BofError(
            f"No, there is too little data: {count} usable movements, and training takes at least "
            f"{_FEWEST_MOVEMENTS}. Record more; playing well takes some hundreds."
        )
    folds = split_into_folds(blocks)
    rests = sorted(sum(int(run.rest.sum()) for run in fold) for fold in folds)
    if (
        len(folds) < 3
        or sum(rests[:-2]) < FRAME_RATE_HZ
        or sum(rests) < _LEAST_REST_SECONDS * FRAME_RATE_HZ
    ):
        raise BofError(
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

    def test(fold: Fold, trained_on: Sequence[Fold], guarded: bool = True) -> Tested:
        baseline, scorer = fit(trained_on)
        played = []
        for run in fold:
            score = Scoring(baseline, scorer).push if guarded else scorer.start()
            played.append(ScoredRun(run, score(run.fast), data.refractory_seconds))
        return Tested(played, scorer.boundary, sum(len(r.trials) for f in trained_on for r in f))

    with _two_cores() as pool:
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
