"""Fitting again with newly played songs, and judging whether that helped."""

from collections.abc import Sequence
from typing import NamedTuple

from threadpoolctl import threadpool_limits

from brainsonfire.config import DecoderSettings
from brainsonfire.decoding import (
    Detection,
    FittedModel,
    ModelCard,
    Outcome,
    TrainedBlock,
    Truth,
    Verdict,
    decode_recording,
)
from brainsonfire.decoding.signal import FRAME_RATE_HZ
from brainsonfire.decoding.training._fit import fit_model
from brainsonfire.decoding.training._training_set import FILTER_DELAY_FRAMES, prepare
from brainsonfire.eeg import Recording, fingerprint


class Relearned(NamedTuple):
    model: FittedModel
    old_hit_rate: float
    new_hit_rate: float
    better: bool


def relearn(
    old: FittedModel,
    known: Sequence[Recording],
    played: Sequence[Recording],
    settings: DecoderSettings,
) -> Relearned:
    """Fit as `old` was fitted, on the songs that it knows and on those that it has only played.

    Both are judged on all those songs, and neither on data that it was fitted on: the new model by
    its folds, and the old one by its own folds and by decoding the played songs.
    """
    settings = _settings_of(old.card, settings)
    data = prepare([*known, *played], settings)
    model, verdict, _ = fit_model(
        data, settings, old.card.method, with_curve=False, with_comparison=False
    )
    model.card.blocks = [TrainedBlock(fingerprint=fingerprint(song)) for song in [*known, *played]]
    before = Verdict.of_json(old.card.verdict)
    with threadpool_limits(1):
        since = sum((_outcome(old, song) for song in played), Outcome())
    share = since.movements / (since.movements + before.movements) if known else 1.0
    hit_rate = (1 - share) * before.hit_rate + share * since.hit_rate
    false_alarms = (1 - share) * before.false_alarms_per_min + share * since.false_alarms_per_min
    strokes_per_min = verdict.movements / sum(song.seconds / 60 for song in [*known, *played])

    def worth(hit_rate: float, false_alarms_per_min: float) -> float:
        """Each false alarm over the budget undoes a hit."""
        excess = max(0.0, false_alarms_per_min - settings.false_alarms_per_min)
        return hit_rate - excess / strokes_per_min

    better = worth(verdict.hit_rate, verdict.false_alarms_per_min) > worth(hit_rate, false_alarms)
    # A gain that the eyes or the jaw could explain is none.
    trusted = verdict.beats_chance and len(verdict.doubts) <= len(before.doubts)
    return Relearned(model, hit_rate, verdict.hit_rate, better and trusted)


def _outcome(model: FittedModel, song: Recording) -> Outcome:
    found = (Detection(d.time, d.newest, d.lane) for d in decode_recording(model, song) if d.lane)
    return Truth(song.movements, model.card.tolerance_seconds, 0, song.seconds).outcome(found)


def _settings_of(card: ModelCard, settings: DecoderSettings) -> DecoderSettings:
    end_ms = 1000 * (card.lag_frames - FILTER_DELAY_FRAMES) / FRAME_RATE_HZ
    return settings.model_copy(
        update={
            "recipe": card.recipe,
            "signals": Verdict.of_json(card.verdict).signals,
            "false_alarms_per_min": card.false_alarms_per_min or settings.false_alarms_per_min,
            "tolerance_ms": 1000 * card.tolerance_seconds,
            "window_start_ms": end_ms - 1000 * card.window_frames / FRAME_RATE_HZ,
            "window_end_ms": end_ms,
        }
    )
