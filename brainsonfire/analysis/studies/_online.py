"""Play by EEG: confidence intervals, chance, and the online experiment's answer."""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from brainsonfire.analysis.studies._live import LivePlay
from brainsonfire.analysis.studies._statistics import Numbers
from brainsonfire.decoding import Detection, Truth

_CONFIDENCE = 0.95
_LEAST_SHIFT_SECONDS = 2.0  # a smaller one leaves a decision with its own stroke's brain signal
_MOST_SHIFTS = 200
CARRIES_OVER_SHARE = 0.8
"""Of the hit rate on the pads. Below it, the air would want a calibration of its own."""


def live_numbers(play: LivePlay) -> Numbers:
    """The figures, with what was played, their intervals and their chance level."""
    block, by_notes = play.block, play.notes.outcome(play.detections)
    found = play.figures() | play.live.model_dump(exclude={"participant"})
    found |= {
        "block": block.name,
        "song": block.source,
        "condition": block.condition,
        "simulated": block.simulated,
        "notes": by_notes.movements,
        "notes_hit": by_notes.hits,
        "notes_hit_interval": share_interval(by_notes.hits, by_notes.movements),
    }
    if play.strokes:
        outcome = play.strokes.outcome(play.detections)
        chance = _chance_rate(play.strokes, play.detections)
        found |= {
            "hit_rate_interval": share_interval(outcome.hits, outcome.movements),
            "false_alarms_interval": _rate_interval(outcome.false_alarms, outcome.minutes),
            "delay_interval": _median_interval(outcome.delays),
            "chance_rate": chance,
            "p": None
            if chance is None
            else float(stats.binom.sf(outcome.hits - 1, outcome.movements, chance)),
        }
    return found


def _chance_rate(truth: Truth, detections: Sequence[Detection]) -> float | None:
    """The hit rate of the same decisions, moved on by whole strokes: on the beat, but unrelated."""
    times = np.array([stroke.time for stroke in truth.trials])
    if len(times) < 2:
        return None
    first, length = times[0], times[-1] - times[0]
    shifts = [
        s for s in times - first if _LEAST_SHIFT_SECONDS <= s <= length - _LEAST_SHIFT_SECONDS
    ]
    rates = [
        truth.outcome(
            found._replace(time=first + (found.time - first + shift) % length)
            for found in detections
        ).hit_rate
        for shift in shifts[:: 1 + len(shifts) // _MOST_SHIFTS]
    ]
    return float(np.mean(rates)) if rates else None


def share_interval(count: int, total: int) -> list[float] | None:
    if not total:
        return None
    return list(map(float, stats.binomtest(count, total).proportion_ci(_CONFIDENCE, "wilson")))


def _rate_interval(count: int, minutes: float) -> list[float] | None:
    """Exact, for a Poisson count."""
    if not minutes:
        return None
    tail = (1 - _CONFIDENCE) / 2
    low, high = np.nan_to_num(stats.gamma.ppf([tail, 1 - tail], [count, count + 1]))
    return [float(low / minutes), float(high / minutes)]


def _median_interval(values: list[float]) -> list[float] | None:
    """From the order statistics. Under six values give none."""
    rank = int(stats.binom.ppf((1 - _CONFIDENCE) / 2, len(values), 0.5)) if values else 0
    return [sorted(values)[rank - 1], sorted(values)[-rank]] if rank else None


def online_answer(blocks: Sequence[Numbers]) -> Numbers | None:
    """Does a model from the pads carry over to the air, and is that better than watching?"""
    fair = [b for b in blocks if not b["assisted"] and b["trained_on"] in ([], ["real"])]
    totals = {
        condition: {
            key: sum(b[key] for b in own) for key in ("strokes", "hits", "notes", "notes_hit")
        }
        for condition in ("real", "air", "observe")
        if (own := [b for b in fair if b["condition"] == condition and b["strokes"] is not None])
    }
    if not totals:
        return None
    answer: Numbers = {"conditions": totals}
    real, air, watching = (totals.get(condition) for condition in ("real", "air", "observe"))
    if real and air and real["hits"] and air["strokes"]:
        answer["air_over_real"] = air["hits"] / air["strokes"] / (real["hits"] / real["strokes"])
        risk = stats.contingency.relative_risk(
            air["hits"], air["strokes"], real["hits"], real["strokes"]
        )
        edges = risk.confidence_interval(_CONFIDENCE) if air["hits"] else (0.0, 0.0)
        answer["air_over_real_interval"] = list(map(float, edges))
    for name, played in ("real", real), ("air", air):
        if played and watching:
            table = [[of["notes_hit"], of["notes"] - of["notes_hit"]] for of in (played, watching)]
            answer[f"{name}_against_watching_p"] = float(
                stats.fisher_exact(table, "greater").pvalue
            )
    return answer
