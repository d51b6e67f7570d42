"""Continuous play: decoding a whole song without knowing when the strokes come.

Versteeg and Grootswagers classified cut-out trials only, so neither paper measured this.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import stats

from brainsonfire.analysis.studies._rows import ByPerson, Row, details, numbers
from brainsonfire.analysis.studies._table import ConditionData
from brainsonfire.config import Signals
from brainsonfire.decoding.training import played
from brainsonfire.outcome import Outcome
from brainsonfire.verdict import Verdict


class Play(NamedTuple):
    """How one recipe played the held-out folds, at the false-alarm budget."""

    outcome: Outcome
    verdict: Verdict
    """What `bof train` would say, with the signals that were used and the artefacts found."""
    bits_per_min: float

    @property
    def timing_errors_ms(self) -> list[float]:
        """For each hit, from the movement to the time that the decoder reported for it."""
        return [1000 * error for error in self.outcome.errors]


@dataclass(frozen=True)
class Plays:
    by_recipe: dict[str, Play]
    tolerance_ms: float
    """How far from its movement a detection may be, and still be a hit."""
    folds: int = 0

    def rows(self) -> Iterator[Row]:
        for recipe, play in self.by_recipe.items():
            method, outcome, verdict = f"continuous.{recipe}", play.outcome, play.verdict
            errors = play.timing_errors_ms
            yield Row(method, "hit_rate", outcome.hit_rate, interval=outcome.hit_rate_interval)
            yield from numbers(
                method,
                strokes=outcome.movements,
                wrong_hand_rate=verdict.wrong_hand_rate,
                false_alarms_per_min=outcome.false_alarms_per_min,
                timing_error_ms=float(np.mean(errors)) if errors else None,
                timing_sd_ms=float(np.std(errors)) if errors else None,
                delay_ms=None if outcome.delay is None else 1000 * outcome.delay,
                bits_per_min=play.bits_per_min,
            )
            yield Row(method, "signals", verdict.signals, pool=_brain_only_if_everyones)
            yield from details(
                method,
                beats_chance=verdict.beats_chance,
                playable=verdict.playable,
                set_aside=verdict.set_aside,
                advice=verdict.advice,
                all_signals_hit_rate=verdict.all_signals_hit_rate,
                listens_to=verdict.listens_to,
                artefact_at=verdict.artefact_at,
            )


def _brain_only_if_everyones(people: ByPerson) -> Signals:
    return "all" if any("all" in own for own in people) else "brain"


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
    done, said = (stats.entropy(table.sum(axis), base=2) for axis in (1, 0))
    bits_per_slot = max(0.0, done + said - stats.entropy(table.ravel(), base=2))
    return float(bits_per_slot * slots / outcome.minutes)


def study_play(data: ConditionData) -> Plays | None:
    plays = {}
    for recipe, training in data.trainings.items():
        outcome = played(training.tested, data.settings.false_alarms_per_min)
        card = training.model.card
        bits = bits_per_minute(outcome, card.tolerance_seconds, len(card.lanes))
        plays[recipe] = Play(outcome, training.verdict, bits)
    if not data.strokes:
        return None
    return Plays(plays, data.settings.tolerance_ms, len(data.strokes.folds))
