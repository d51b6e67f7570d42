"""One song played by EEG: the decisions that were made, scored against the true strokes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from brainsonfire.analysis.studies._statistics import (
    Interval,
    median_interval,
    rate_interval,
    share_interval,
)
from brainsonfire.decoding import Detection, Truth
from brainsonfire.eeg import Movement
from brainsonfire.events import DecoderScore
from brainsonfire.sessions import Block, Live, Session

_LEAST_SHIFT_SECONDS = 2.0  # a smaller one leaves a decision with its own stroke's brain signal
_MOST_SHIFTS = 200  # bounds the time that a long song takes


@dataclass(frozen=True)
class ScoreStatistics:
    """How certain a `DecoderScore` is. A field is None if there is too little data for it."""

    hit_rate_interval: Interval | None = None
    false_alarms_interval: Interval | None = None
    """In false alarms a minute."""
    delay_interval: Interval | None = None
    """Of the median delay, in seconds."""
    chance_rate: float | None = None
    """The hit rate of the same decisions when they are shifted to other strokes."""
    p: float | None = None
    """Of a one-sided binomial test of the hits against `chance_rate`."""


@dataclass(frozen=True)
class LiveSong:
    """The results of one block that was played by EEG."""

    block: str
    """The block's name in its session, such as `block-03`."""
    song: str
    condition: str
    simulated: bool
    setup: Live
    """How it was played: by which model, whether assisted, and what gave the true strokes."""
    notes: int
    notes_hit: int
    """The notes that a decision hit, whether or not the player struck them."""
    score: DecoderScore | None
    """None if the true strokes are not known."""
    statistics: ScoreStatistics = ScoreStatistics()

    @property
    def notes_hit_interval(self) -> Interval | None:
        return share_interval(self.notes_hit, self.notes)


class LivePlay:
    """A block that was played by EEG, read from the disk: its notes, decisions and true strokes.

    `strokes` is None if nothing recorded them. The decisions can then be scored only against
    the notes.
    """

    def __init__(self, session: Session, block: Block) -> None:
        assert block.live
        stored = session.read_block(block)
        self.block, self.live, self.seconds = block, block.live, stored.signal.seconds
        self.detections = sorted(Detection(*decision) for decision in stored.decisions)
        start = stored.decoder_log[0].time if stored.decoder_log else 0.0

        def truth(movements: list[Movement]) -> Truth:
            played = stored.with_movements(movements).movements  # pauses count for nothing
            return Truth(played, self.live.tolerance_seconds, start, self.seconds)

        self.notes, strokes = truth(stored.marks["note"]), session.strokes(stored)
        self.strokes = None if strokes is None else truth(strokes)

    def score(self) -> DecoderScore | None:
        """The decisions against the true strokes. None if those are not known."""
        if not self.strokes:
            return None
        outcome = self.strokes.outcome(self.detections)
        struck = [
            Detection(stroke.time, stroke.time, stroke.lane) for stroke in self.strokes.trials
        ]
        return DecoderScore(
            strokes=outcome.movements,
            hits=outcome.hits,
            wrong_hand=outcome.wrong_hand,
            false_alarms_per_min=outcome.false_alarms_per_min,
            delay=outcome.delay,
            player_misses=len(self.notes.trials) - self.notes.outcome(struck).hits,
        )


def analyse_live(play: LivePlay) -> LiveSong:
    """Score a block against its notes and its true strokes, with intervals and a chance level."""
    against_notes = play.notes.outcome(play.detections)
    return LiveSong(
        block=play.block.name,
        song=play.block.source,
        condition=play.block.condition,
        simulated=play.block.simulated,
        setup=play.live,
        notes=against_notes.movements,
        notes_hit=against_notes.hits,
        score=play.score(),
        statistics=_statistics(play.strokes, play.detections)
        if play.strokes
        else ScoreStatistics(),
    )


def _statistics(strokes: Truth, detections: Sequence[Detection]) -> ScoreStatistics:
    outcome = strokes.outcome(detections)
    chance = _chance_rate(strokes, detections)
    p = None
    if chance is not None:
        p = float(stats.binom.sf(outcome.hits - 1, outcome.movements, chance))
    return ScoreStatistics(
        hit_rate_interval=share_interval(outcome.hits, outcome.movements),
        false_alarms_interval=rate_interval(outcome.false_alarms, outcome.minutes),
        delay_interval=median_interval(outcome.delays),
        chance_rate=chance,
        p=p,
    )


def _chance_rate(truth: Truth, detections: Sequence[Detection]) -> float | None:
    """The mean hit rate of the same decisions when they are shifted in time by whole strokes.

    The shift is circular. It keeps the decisions in the song's rhythm, but separates each from
    the stroke that caused it. None if the song is too short for any shift.
    """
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
