"""Play by EEG: the decisions that were made, against the true strokes."""

from brainsonfire.analysis.studies._statistics import Numbers
from brainsonfire.decoding import Detection, Truth
from brainsonfire.eeg import Movement
from brainsonfire.sessions import Block, Session


class LivePlay:
    """One block. Without true strokes, only its notes can be counted."""

    def __init__(self, session: Session, block: Block) -> None:
        assert block.live
        stored = session.read_block(block)
        self.block, self.live, self.seconds = block, block.live, stored.signal.seconds
        self.detections = sorted(Detection(*decision) for decision in stored.decisions)
        start = stored.decoder_log[0][0] if stored.decoder_log else 0.0

        def truth(movements: list[Movement]) -> Truth:
            played = stored.with_movements(movements).movements  # pauses count for nothing
            return Truth(played, self.live.tolerance_seconds, start, self.seconds)

        self.notes, strokes = truth(stored.marks["note"]), session.strokes(stored)
        self.strokes = None if strokes is None else truth(strokes)

    def figures(self) -> Numbers:
        """The `decoder` object of `--json`."""
        if not self.strokes:
            return dict.fromkeys(("strokes", "hits", "wrong_hand", "false_alarms_per_min", "delay"))
        outcome = self.strokes.outcome(self.detections)
        struck = [
            Detection(stroke.time, stroke.time, stroke.lane) for stroke in self.strokes.trials
        ]
        return {
            "strokes": outcome.movements,
            "hits": outcome.hits,
            "wrong_hand": outcome.wrong_hand,
            "false_alarms_per_min": outcome.false_alarms_per_min,
            "delay": outcome.delay,
            "player_misses": len(self.notes.trials) - self.notes.outcome(struck).hits,
        }
