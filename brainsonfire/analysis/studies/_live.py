"""One song played by EEG: the decisions that were made, scored against the true strokes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from brainsonfire.analysis.studies._statistics import Chance, chance_level
from brainsonfire.decoding import Detection, Truth
from brainsonfire.eeg import Movement
from brainsonfire.outcome import Interval, Outcome, share_interval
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
    outcome: Outcome | None
    """The decisions against the true strokes. None if those are not known."""
    player_misses: int = 0
    """The notes that the player did not strike, and which no decoder could therefore have hit."""
    chance: Chance | None = None
    step: int | None = None
    """Which step of the session's protocol it was played for. None for free play."""
    cut_off: bool = False
    """Whether the block was left open, by a crash or by stopping in the middle."""
    threshold_moves: tuple[ThresholdMove, ...] = ()
    notes_with_emg: int | None = None
    """When watching or imagining: the notes at which an arm moved, which are not among `notes`.
    None in other conditions, and if there was no EMG to check."""
    label: str = ""

    @property
    def played_by(self) -> str:
        """The decoder in words, as in "played by ...". An outside one's name is untrusted text."""
        name = self.setup.model
        return f"the outside decoder '{name}'" if self.setup.outside else f"model {name}"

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

    @property
    def player_misses(self) -> int:
        """The notes that the player did not strike. Zero if the strokes are not known."""
        if not self.strokes:
            return 0
        struck = [Detection(one.time, one.time, one.lane) for one in self.strokes.trials]
        return len(self.notes.trials) - self.notes.outcome(struck).hits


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
        outcome=play.strokes.outcome(play.detections) if play.strokes else None,
        player_misses=play.player_misses,
        chance=chance_level(play.strokes, play.detections) if play.strokes else None,
        step=play.block.step,
        label=play.block.label,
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
