"""From recordings to folds that can be trained on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from brainsonfire._base import Progress, counted, quietly
from brainsonfire.config import DecoderSettings
from brainsonfire.decoding.recipes import StrokeRecipe, stroke_recipe
from brainsonfire.decoding.signal import FRAME_RATE_HZ, Fold, Timing, runs_of
from brainsonfire.decoding.training._folds import FOLDS, split_into_folds
from brainsonfire.eeg import Recording, Role, names
from brainsonfire.errors import BofError

_FEWEST_MOVEMENTS = 10
FILTER_DELAY_FRAMES = 1
_LEAST_REST_SECONDS = 5


@dataclass(frozen=True)
class TrainingSet:
    folds: list[Fold]
    eeg: list[str]
    eog: list[str]
    timing: Timing
    remarks: list[str]


@contextmanager
def two_cores() -> Iterator[ThreadPoolExecutor]:
    """At these sizes, two jobs at once beat one job with a threaded BLAS several times over."""
    pool = ThreadPoolExecutor(2)
    with threadpool_limits(1):
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)


def prepare(
    recordings: Sequence[Recording],
    settings: DecoderSettings,
    progress: Progress = quietly,
    n_folds: int = FOLDS,
    recipe: StrokeRecipe | None = None,
) -> TrainingSet:
    """Run the recordings through the front end, on the channels that they all have.

    `recipe` takes the place of the one that the settings name.
    """
    recipe = recipe or stroke_recipe(settings.recipe)
    length = round((settings.window_end_ms - settings.window_start_ms) / 1000 * FRAME_RATE_HZ)
    lag = round(settings.window_end_ms / 1000 * FRAME_RATE_HZ) + FILTER_DELAY_FRAMES
    timing = Timing(length, lag, settings.tolerance_ms / 1000)
    eeg, eog = (_shared(recordings, role) for role in (Role.EEG, Role.EOG))
    if not eeg:
        raise BofError("These recordings have no EEG channel in common. Train them apart.")
    unshared = sorted({name for r in recordings for name in names(r.channels, Role.EEG)} - {*eeg})
    remarks = [f"Not in every block, so left out: {', '.join(unshared)}."] if unshared else []
    eeg, eog = recipe.electrodes(eeg, eog)
    blocks = []
    with two_cores() as pool:
        jobs = [
            pool.submit(runs_of, recipe.labelled(recording), eeg + eog, timing, number)
            for number, recording in enumerate(recordings)
        ]
        for job in jobs:
            blocks.append(job.result())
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
    if flat:
        remarks.append(f"Flat or empty for a whole block: {', '.join(flat)}.")
    count = sum(len(run.trials) for run in runs)
    if count < _FEWEST_MOVEMENTS:
        raise BofError(
            f"There is too little data: {counted(count, 'usable movement')}, "
            "and training takes at least "
            f"{_FEWEST_MOVEMENTS}. Record more; playing well takes some hundreds."
        )
    folds = split_into_folds(blocks, n_folds)
    rests = sorted(sum(int(run.rest.sum()) for run in fold) for fold in folds)
    if (
        len(folds) < 3
        or sum(rests[:-2]) < FRAME_RATE_HZ
        or sum(rests) < _LEAST_REST_SECONDS * FRAME_RATE_HZ
    ):
        raise BofError(
            "There is too little rest between the movements to learn from. "
            "Record pauses too, or lower --tolerance."
        )
    return TrainingSet(folds, eeg, eog, timing, remarks)


def _shared(recordings: Sequence[Recording], role: Role) -> list[str]:
    each = [names(recording.channels, role) for recording in recordings]
    return [name for name in each[0] if all(name in others for others in each)]
