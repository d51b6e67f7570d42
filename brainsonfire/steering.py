"""The rule of play by imagined movement: which side a long note goes to, and whether that was luck.

The game, the trainer and the report all judge by this one rule.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from brainsonfire.events import Lane

REACTION_SECONDS = 0.5
"""The start of a note that does not count, because the rhythms have not yet answered the cue."""
SIGNIFICANCE = 0.05
"""At most this share of players who cannot steer are told that they can."""


class LongNote(NamedTuple):
    """A request to imagine one hand, from `time` on, for so many `seconds`."""

    time: float
    lane: Lane
    seconds: float


class Lean(NamedTuple):
    """The evidence at one moment for the right hand (positive) over the left, as log-odds."""

    time: float
    log_odds: float


def total_lean(note: LongNote, leans: Iterable[Lean]) -> float:
    """The sum of the leans that count for this note."""
    start, end = note.time + REACTION_SECONDS, note.time + note.seconds
    return math.fsum(lean.log_odds for lean in leans if start < lean.time <= end)


def side_of(total: float) -> Lane | None:
    """The side that a note goes to. With no lean at all it goes to neither, and is lost."""
    if total == 0:
        return None
    return Lane.RIGHT if total > 0 else Lane.LEFT


@dataclass(frozen=True)
class Steering:
    """How many long notes were won, and how often luck alone would do as well."""

    notes: int
    won: int
    p_value: float

    @classmethod
    def of(cls, lanes: Sequence[Lane], sides: Sequence[Lane | None]) -> Self:
        """Compare the lanes that were asked for with the sides that the notes went to.

        The test is Fisher's exact test, one-sided. It asks how many of all the orders of these
        lanes the same sides would have matched as well. It therefore holds for a player who
        favours one side, or stays on a side for a while, as long as the lanes were shuffled.
        """
        decided = [(lane, side) for lane, side in zip(lanes, sides, strict=True) if side]
        asked_right = sum(lane == Lane.RIGHT for lane, _ in decided)
        went_right = sum(side == Lane.RIGHT for _, side in decided)
        won_right = sum(lane == side == Lane.RIGHT for lane, side in decided)
        orders_as_good = sum(
            math.comb(went_right, count) * math.comb(len(decided) - went_right, asked_right - count)
            for count in range(won_right, asked_right + 1)
        )
        won = sum(lane == side for lane, side in decided)
        return cls(len(lanes), won, orders_as_good / math.comb(len(decided), asked_right))

    @classmethod
    def of_leans(cls, notes: Sequence[LongNote], leans: Sequence[Lean]) -> Self:
        sides = [side_of(total_lean(note, leans)) for note in notes]
        return cls.of([note.lane for note in notes], sides)

    @property
    def share(self) -> float:
        """Of the notes that were won. Chance is a half."""
        return self.won / self.notes if self.notes else 0.0

    @property
    def can_steer(self) -> bool:
        return self.p_value <= SIGNIFICANCE

    def as_json(self) -> dict[str, float | bool]:
        counts = {"notes": self.notes, "won": self.won, "share": self.share}
        return counts | {"p": self.p_value, "can_steer": self.can_steer}
