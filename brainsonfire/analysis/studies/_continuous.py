"""Continuous play: decoding a whole song without knowing when the strokes come.

Versteeg and Grootswagers classified cut-out trials only, so neither paper measured this.
"""

from dataclasses import dataclass

import numpy as np

from brainsonfire.decoding import Outcome, Verdict
from brainsonfire.decoding.training import Training, played


@dataclass(frozen=True)
class ContinuousPlay:
    """How one recipe played the held-out folds, at the false-alarm budget."""

    hit_rate: float
    false_alarms_per_min: float
    timing_errors_ms: list[float]
    """For each hit, from the movement to the time that the decoder reported for it."""
    delay_ms: float | None
    """The median time from a movement to the decision that hit it. None without hits."""
    bits_per_min: float
    """The information transfer rate."""
    verdict: Verdict
    """The rest of what training measured, such as the signals used and the artefacts found."""

    @property
    def timing_error_ms(self) -> float | None:
        """The mean of the timing errors."""
        return float(np.mean(self.timing_errors_ms)) if self.timing_errors_ms else None

    @property
    def timing_sd_ms(self) -> float | None:
        """The standard deviation of the timing errors."""
        return float(np.std(self.timing_errors_ms)) if self.timing_errors_ms else None


def bits_per_minute(outcome: Outcome, tolerance_seconds: float, lanes: int) -> float:
    """The information transfer rate.

    Time is cut into slots as long as the hit window. In each, the player did one of left, right
    or nothing, and the decoder said one of them. The rate is the mutual information between the
    two, times the slots in a minute.
    """
    slots = max(outcome.minutes * 30 / tolerance_seconds, outcome.movements + outcome.false_alarms)
    missed, false = outcome.movements - outcome.hits - outcome.wrong_hand, outcome.false_alarms
    table = np.zeros((lanes + 1, lanes + 1))
    table[:lanes, :lanes] = np.where(np.eye(lanes), outcome.hits, outcome.wrong_hand) / lanes
    table[:lanes, -1], table[-1, :lanes] = missed / lanes, false / lanes
    table[-1, -1] = slots - outcome.movements - false
    joint = table / slots
    independent = np.outer(joint.sum(axis=1), joint.sum(axis=0))
    seen = joint > 0
    bits_per_slot = np.sum(joint[seen] * np.log2(joint[seen] / independent[seen]))
    return float(bits_per_slot * slots / outcome.minutes)


def analyse_play(training: Training, false_alarms_per_min: float) -> ContinuousPlay:
    outcome, card = played(training.tested, false_alarms_per_min), training.model.card
    return ContinuousPlay(
        hit_rate=outcome.hit_rate,
        false_alarms_per_min=outcome.false_alarms_per_min,
        timing_errors_ms=[1000 * error for error in outcome.errors],
        delay_ms=1000 * float(np.median(outcome.delays)) if outcome.errors else None,
        bits_per_min=bits_per_minute(outcome, card.tolerance_seconds, len(card.lanes)),
        verdict=training.verdict,
    )
