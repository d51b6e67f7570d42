"""One song played by EEG: the decisions that were made, scored against the true strokes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from brainsonfire.analysis.studies._chance import chance_level
from brainsonfire.analysis.studies._statistics import (
    Interval,
    median_interval,
    rate_interval,
    share_interval,
)
from brainsonfire.decoding import Detection, OutcomeKind, Truth
from brainsonfire.eeg import Movement
from brainsonfire.events import DecoderScore
from brainsonfire.sessions import (
    Block,
    DecoderStart,
    DecoderTuning,
    Live,
    Session,
    notes_checked_for_emg,
)


class ThresholdMove(NamedTuple):
    """Somebody changed the decoder's sensitivity, with the keys or the mouse wheel."""

    time: float
    """In seconds from the block's first sample."""
    sensitivity: float
    """In steps from the model's own threshold. Above zero, the threshold is lower."""


@dataclass(frozen=True)
class ScoreStatistics:
    """How certain a `DecoderScore` is. A field is None if there is too little data for it."""

    hit_rate_interval: Interval | None = None
    false_alarms_interval: Interval | None = None
    """In false alarms a minute."""
    delay_interval: Interval | None = None
    """Of the median delay, in seconds."""
    chance_rate: float | None = None
    """The hit rate of the same decisions with the strokes' hands shifted along the song."""
    p: float | None = None
    """Of the one-sided test of the hits against chance: see `chance_level`."""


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
    step: int | None = None
    """Which step of the session's protocol it was played for. None for free play."""
    cut_off: bool = False
    """Whether the block was left open, by a crash or by stopping in the middle."""
    threshold_moves: tuple[ThresholdMove, ...] = ()
    notes_with_emg: int | None = None
    """When watching or imagining: the notes at which an arm moved, which are not among `notes`.
    None in other conditions, and if there was no EMG to check."""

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
        self.threshold_moves = _threshold_moves(stored.decoder_log)
        self.notes_with_emg: int | None = None
        if block.condition in ("observe", "imagined") and (
            checked := notes_checked_for_emg(stored)
        ):
            every, self.notes = self.notes, truth(checked)
            self.notes_with_emg = len(every.trials) - len(self.notes.trials)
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
        statistics=score_statistics(play.strokes, play.detections)
        if play.strokes
        else ScoreStatistics(),
        step=play.block.step,
        cut_off=play.block.status == "open",
        threshold_moves=play.threshold_moves,
        notes_with_emg=play.notes_with_emg,
    )


def _threshold_moves(log: Sequence[DecoderStart | DecoderTuning]) -> tuple[ThresholdMove, ...]:
    """Each change of sensitivity. A song that starts away from zero has one at its start."""
    moves, sensitivity = [], 0.0
    for event in log:
        if isinstance(event, DecoderTuning) and event.sensitivity != sensitivity:
            sensitivity = event.sensitivity
            moves.append(ThresholdMove(event.time, sensitivity))
    return tuple(moves)


def score_statistics(strokes: Truth, detections: Sequence[Detection]) -> ScoreStatistics:
    outcome, chance = strokes.outcome(detections), chance_level(strokes, detections)
    judged = zip(sorted(detections), outcome.outcomes)
    false_alarms = [found.time for found, kind in judged if kind == OutcomeKind.FALSE_ALARM]
    return ScoreStatistics(
        hit_rate_interval=share_interval(outcome.hits, outcome.movements),
        false_alarms_interval=rate_interval(false_alarms, outcome.minutes),
        delay_interval=median_interval(outcome.delays),
        chance_rate=chance.hit_rate if chance else None,
        p=chance.p if chance else None,
    )
