"""Scoring long notes, as a pure function of the notes and the leans."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from brainsonfire.events import Lane
from brainsonfire.game._judge import Judgement, Tally
from brainsonfire.steering import REACTION_SECONDS, Lean, LongNote, Steering, side_of, total_lean

_POINTS = 100  # for every note won: how strong a lean is depends on the decoder, not on the player
_HOLD_SECONDS = 0.5  # a note is held while the leans of this long a time point its way


class NoteResult(NamedTuple):
    """What became of one long note. The field names are keys of `bof play --json`."""

    time: float
    seconds: float
    lane: Lane
    lean: float
    """The sum of the leans that counted."""
    side: Lane | None
    won: bool


class LongJudge:
    """Scores long notes as they end. Rest is not scored, so there are no strays."""

    def __init__(self, notes: Sequence[LongNote]) -> None:
        self._notes = notes
        self._counted: list[list[Lean]] = [[] for _ in notes]
        self._settled = -math.inf
        self._all_counted: list[Lean] = []  # once each, though a recording's cues may overlap
        self.results: list[NoteResult] = []
        """Of the notes that are over."""
        self.tally = Tally(len(notes))

    @property
    def leans(self) -> list[Lean]:
        """Those that have counted for a note, which is all that a replay needs."""
        return sorted(self._all_counted)

    def add(self, leans: Iterable[Lean]) -> None:
        """Take new leans in any order. One from before the settled time comes too late."""
        for lean in leans:
            has_counted = False
            for index in range(len(self.results), len(self._notes)):
                if self._notes[index].time > lean.time:
                    break
                if lean.time >= self._settled and total_lean(self._notes[index], [lean]):
                    self._counted[index].append(lean)
                    has_counted = True
            if has_counted:
                self._all_counted.append(lean)

    def settle(self, time: float) -> list[Judgement]:
        """Declare that no lean from before `time` can still arrive. Returns the notes this ends."""
        self._settled = max(self._settled, time)
        judgements = []
        for index in range(len(self.results), len(self._notes)):
            note = self._notes[index]
            if note.time + note.seconds >= self._settled:
                break
            judgements.append(self._close(index))
        return judgements

    def _close(self, index: int) -> Judgement:
        note, tally = self._notes[index], self.tally
        total = total_lean(note, self._counted[index])
        side = side_of(total)
        won = side == note.lane
        self.results.append(NoteResult(note.time, note.seconds, note.lane, total, side, won))
        if won:
            tally.errors[index] = 0.0  # a long note is neither early nor late
            tally.score += _POINTS * tally.multiplier
            tally.streak += 1
            tally.best_streak = max(tally.best_streak, tally.streak)
        else:
            tally.misses += 1
            tally.streak = 0
        return Judgement("good" if won else "miss", note.lane, note.time + note.seconds)

    def steering(self) -> Steering:
        """Over the notes that are over."""
        return Steering.of([r.lane for r in self.results], [r.side for r in self.results])

    def note_at(self, time: float) -> int | None:
        """The index of the latest note that has begun by this time."""
        return max((i for i, note in enumerate(self._notes) if note.time <= time), default=None)

    def pull(self, index: int, time: float) -> float:
        """How full a note is, from -1 to 1. It is above 0 just when the note is being won.

        It is the same for a timid decoder as for a bold one. Leans that all point the note's way
        fill it by its end.
        """
        note, leans = self._notes[index], self._counted[index]
        if not leans:
            return 0.0
        agreement = total_lean(note, leans) / math.fsum(abs(lean.log_odds) for lean in leans)
        elapsed = (time - note.time - REACTION_SECONDS) / (note.seconds - REACTION_SECONDS)
        return agreement * max(0.0, min(1.0, elapsed)) * (1 if note.lane == Lane.RIGHT else -1)

    def is_held(self, time: float) -> bool:
        """Whether a note is on, and the latest leans point its way."""
        if (index := self.note_at(time)) is None:
            return False
        note = self._notes[index]
        latest = [lean for lean in self._counted[index] if lean.time > time - _HOLD_SECONDS]
        return time <= note.time + note.seconds and side_of(total_lean(note, latest)) == note.lane


def judge_long_notes(notes: Sequence[LongNote], leans: Iterable[Lean]) -> LongJudge:
    """The result of a whole play. `notes` are in order of time; both are in song time."""
    referee = LongJudge(notes)
    for lean in sorted(leans):
        referee.settle(lean.time)  # so that the lean is not tried on every earlier note
        referee.add([lean])
    referee.settle(math.inf)
    return referee
