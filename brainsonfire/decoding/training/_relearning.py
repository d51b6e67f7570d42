"""Fitting again with newly played songs, and judging whether that helped."""

from collections.abc import Container, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from brainsonfire.config import DecoderSettings
from brainsonfire.decoding import FittedModel, ModelCard, SignalChain, TrainedBlock
from brainsonfire.decoding.signal import FRAME_RATE_HZ, Run, pick
from brainsonfire.decoding.training._comparison import Score, score_of, should_take_over
from brainsonfire.decoding.training._fit import Training, fit_model
from brainsonfire.decoding.training._folds import FOLDS
from brainsonfire.decoding.training._testing import threshold_of_other_folds
from brainsonfire.decoding.training._threshold import DecodedRun
from brainsonfire.decoding.training._training_set import (
    FILTER_DELAY_FRAMES,
    TrainingSet,
    prepare,
    two_cores,
)
from brainsonfire.eeg import Channel, Recording, Role, fingerprint, processing_cautions

_MOST_SECONDS = 30 * 60
"""Of signal in one fit, so that it ends between two songs however long the player has played."""
_FIRST_SECONDS = 12 * 60
"""The oldest songs are always kept up to this length, which is a full calibration's."""
_JUDGED_SONGS = 4
"""The newest. Replaying more through both models would take too long."""
_FOLDS_OF_MANY_SONGS = 4
"""Once each fold can have two songs. It takes half the time of the usual six folds."""


class Relearned(NamedTuple):
    model: FittedModel
    old_hit_rate: float
    new_hit_rate: float
    better: bool
    """Whether the new model should play from now on."""
    strokes: int
    """How many both hit rates were measured on."""


def relearn(
    old: FittedModel,
    known: Sequence[Recording],
    played: Sequence[Recording],
    settings: DecoderSettings,
) -> Relearned:
    """Fit a model as `old` was fitted, with more songs, and compare the two.

    `known` are the songs that `old` was fitted on and `played` are the others, each oldest first.
    Both models are judged on the newest played songs. The old one has never seen them, and the new
    one is cross-validated, so neither is judged on data that it was fitted on.
    """
    settings = _settings_of(old.card, settings)
    played = [song for song in played if fingerprint(song) not in old.card.dropped_blocks]
    offered = [*known, *played]
    kept = _songs_to_keep([song.seconds for song in offered])
    n_folds = _FOLDS_OF_MANY_SONGS if len(kept) >= 2 * _FOLDS_OF_MANY_SONGS else FOLDS
    # Dealt out like cards, so that the model for each new song has learned from other new ones.
    dealt = [index for fold in range(n_folds) for index in kept[fold::n_folds]]
    newest = [index for index in kept if index >= len(known)][-_JUDGED_SONGS:]
    judged = {dealt.index(index) for index in newest}

    data = prepare([offered[index] for index in dealt], settings, n_folds=n_folds)
    training = fit_model(
        data, settings, old.card.method, with_curve=False, with_comparison=False, as_live=judged
    )
    card, fingerprints = training.model.card, [fingerprint(song) for song in offered]
    cautions = processing_cautions([offered[index] for index in kept])
    card.verdict = replace(card.verdict, cautions=card.verdict.cautions + cautions)
    card.blocks = [TrainedBlock(fingerprint=fingerprints[index]) for index in kept]
    card.dropped_blocks = sorted({*old.card.dropped_blocks, *fingerprints} - card.fingerprints)

    new, before = _scores_on(judged, training, old, data, settings.false_alarms_per_min)
    # A gain that the eyes or the jaw could explain is none.
    trusted = card.verdict.beats_chance and len(card.verdict.confounds) <= len(
        old.card.verdict.confounds
    )
    return Relearned(
        training.model,
        before.outcome.hit_rate,
        new.outcome.hit_rate,
        trusted and should_take_over(new, before, settings.false_alarms_per_min),
        new.outcome.movements,
    )


def _songs_to_keep(seconds: Sequence[float]) -> list[int]:
    """Of songs of these lengths: the oldest few, and as many of the newest as there is room for.

    The very first and the very last are kept however long they are.
    """
    first = max(1, int(np.sum(np.cumsum(seconds) <= _FIRST_SECONDS)))
    room = _MOST_SECONDS - sum(seconds[:first])
    last = max(1, int(np.sum(np.cumsum(seconds[::-1]) <= room)))
    return sorted({*range(first), *range(len(seconds) - last, len(seconds))})


def _scores_on(
    blocks: Container[int],
    training: Training,
    old: FittedModel,
    data: TrainingSet,
    false_alarms_per_min: float,
) -> tuple[Score, Score]:
    """The new model's score on these blocks, and the old model's."""
    by_new = []
    for fold in training.tested:
        if parts := [part for part in fold.runs if part.run.block in blocks]:
            threshold = threshold_of_other_folds(fold, training.tested, false_alarms_per_min)
            by_new += [(part.run, part, threshold) for part in parts]
    runs = [run for run, _, _ in by_new]
    with two_cores() as pool:
        decoded = pool.map(lambda run: _decode(old, run, data.eeg + data.eog), runs)
        by_old = [(run, part, old.card.threshold) for run, part in zip(runs, decoded)]
    return score_of(by_new), score_of(by_old)


def _decode(model: FittedModel, run: Run, names: list[str]) -> DecodedRun:
    """As the model would live. `names` are the run's EEG channels, and then its EOG channels."""
    card, channels = model.card, [Channel(name, name, Role.EEG) for name in names]
    columns = pick(channels, card.eeg + card.eog, "A song")
    fast = run.fast if run.eog is None else np.hstack([run.fast, run.eog])
    stages = SignalChain(model.baseline, model.scorer).push(fast[:, columns])
    return DecodedRun(replace(run, timing=card.timing), stages, card.refractory_seconds)


def _settings_of(card: ModelCard, settings: DecoderSettings) -> DecoderSettings:
    """The settings that this model was trained with."""
    end_ms = 1000 * (card.lag_frames - FILTER_DELAY_FRAMES) / FRAME_RATE_HZ
    return settings.model_copy(
        update={
            "recipe": card.recipe,
            "signals": "brain" if card.asked_for_brain else card.verdict.signals,
            "false_alarms_per_min": card.false_alarms_per_min or settings.false_alarms_per_min,
            "tolerance_ms": 1000 * card.tolerance_seconds,
            "window_start_ms": end_ms - 1000 * card.window_frames / FRAME_RATE_HZ,
            "window_end_ms": end_ms,
        }
    )
