"""Continuous play, which neither paper measured."""

from typing import NamedTuple

import numpy as np

from brainsonfire.analysis.studies._statistics import Numbers
from brainsonfire.decoding import Outcome
from brainsonfire.decoding.training import Training, played

_OF_SIGNALS = (
    "signals",
    "set_aside",
    "advice",
    "all_signals_hit_rate",
    "listens_to",
    "artefact_at",
)


class Play(NamedTuple):
    numbers: Numbers
    curve: list[tuple[float, float]]
    """False alarms a minute and the hit rate, from a high threshold to a low one."""
    errors_ms: list[float]


def bits_per_minute(outcome: Outcome, tolerance_seconds: float, lanes: int) -> float:
    """The mutual information between what was done and what was decoded (left, right or nothing)
    in a slot as long as the hit window, times the slots in a minute.
    """
    slots = max(outcome.minutes * 30 / tolerance_seconds, outcome.movements + outcome.false_alarms)
    missed, false = outcome.movements - outcome.hits - outcome.wrong_hand, outcome.false_alarms
    table = np.zeros((lanes + 1, lanes + 1))
    table[:lanes, :lanes] = np.where(np.eye(lanes), outcome.hits, outcome.wrong_hand) / lanes
    table[:lanes, -1], table[-1, :lanes] = missed / lanes, false / lanes
    table[-1, -1] = slots - outcome.movements - false
    joint = table / slots
    apart = np.outer(joint.sum(axis=1), joint.sum(axis=0))
    seen = joint > 0
    return float(np.sum(joint[seen] * np.log2(joint[seen] / apart[seen])) * slots / outcome.minutes)


def analyse_play(training: Training, false_alarms_per_min: float) -> Play:
    outcome, card = played(training.tested, false_alarms_per_min), training.model.card
    errors_ms = [1000 * error for error in outcome.errors]
    numbers = {
        "hit_rate": outcome.hit_rate,
        "wrong_hand_rate": training.verdict.wrong_hand_rate,
        "false_alarms_per_min": outcome.false_alarms_per_min,
        "timing_error_ms": float(np.mean(errors_ms)) if errors_ms else None,
        "timing_sd_ms": float(np.std(errors_ms)) if errors_ms else None,
        "delay_ms": 1000 * float(np.median(outcome.delays)) if errors_ms else None,
        "bits_per_min": bits_per_minute(outcome, card.tolerance_seconds, len(card.lanes)),
        "beats_chance": training.verdict.beats_chance,
        "playable": training.verdict.playable,
    } | {name: getattr(training.verdict, name) for name in _OF_SIGNALS}
    return Play(numbers, training.verdict.trade_off or [(0.0, 0.0)], errors_ms)
