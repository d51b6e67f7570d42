"""Scoring, as a pure function of the notes and the hits."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from brainsonfire.charts import Note
from brainsonfire.events import Hit, Lane

PERFECT_SHARE = 0.4
"""The part of the hit window that earns full points."""
STREAK_STEP = 8
"""The multiplier rises by one after each run of this many hits."""
_POINTS = {"perfect": 100, "good": 70}
_STRAY_COST = 70  # so that striking both lanes at every note earns next to nothing
_TOP_MULTIPLIER = 4


class Judgement(NamedTuple):
    """What became of one hit or note. A stray is a hit with no note in reach."""

    kind: Literal["perfect", "good", "miss", "stray"]
    lane: Lane
    time: float


@dataclass
class Tally:
    """The score and the counts of a play, so far or in the end."""

    notes: int
    score: int = 0
    strays: int = 0
    misses: int = 0
    streak: int = 0
    best_streak: int = 0
    errors: dict[int, float] = field(default_factory=dict)
    """For each note that was hit, by its index: how many seconds late the hit was."""

    @property
    def hits(self) -> int:
        return len(self.errors)

    @property
    def accuracy(self) -> float:
        """The share of notes hit, where each stray counts as one more note that was missed."""
        return self.hits / max(self.notes + self.strays, 1)

    @property
    def multiplier(self) -> int:
        return min(1 + self.streak // STREAK_STEP, _TOP_MULTIPLIER)


class Judge:
    """Scores a play as it goes. Hits may arrive late and out of order: the result is the same."""

    def __init__(self, notes: Sequence[Note], window_seconds: float) -> None:
        self._notes = notes
        self._window = window_seconds + 1e-9  # the edge counts, whatever the rounding
        self._settled = -math.inf
        self._announced = 0
        self.hits: list[Hit] = []
        self._start_over()

    def _start_over(self) -> None:
        self.tally = Tally(len(self._notes))
        self._first_open = 0

    def add(self, hits: Iterable[Hit]) -> list[Judgement]:
        """Judge new hits. One older than the settled time comes too late, and is left out."""
        fresh = sorted(hit for hit in hits if hit.time >= self._settled)
        in_order = not (fresh and self.hits) or fresh[0] >= self.hits[-1]
        self.hits += fresh
        if in_order:
            return [self._strike(hit) for hit in fresh]
        # A hit has arrived out of order, so the whole play is judged again.
        self.hits.sort()
        self._start_over()
        judgements = {hit: self._strike(hit) for hit in self.hits}
        self._close(self._settled)
        return [judgements[hit] for hit in fresh]

    def settle(self, time: float) -> list[Judgement]:
        """Declare that no hit from before `time` can still arrive. Returns the new misses."""
        self._settled = max(self._settled, time)
        self._close(self._settled)
        misses = []
        for index in range(self._announced, self._first_open):
            note = self._notes[index]
            if note.time + self._window >= self._settled:
                break
            self._announced += 1
            if index not in self.tally.errors:
                misses.append(Judgement("miss", note.lane, note.time))
        return misses

    def _close(self, time: float) -> None:
        """Count as missed the notes that were not hit and whose window ended before `time`."""
        notes, tally = self._notes, self.tally
        while self._first_open < len(notes) and notes[self._first_open].time + self._window < time:
            if self._first_open not in tally.errors:
                tally.misses += 1
                tally.streak = 0
            self._first_open += 1

    def _strike(self, hit: Hit) -> Judgement:
        """Match a hit with the nearest open note in its lane, and update the tally."""
        self._close(hit.time)
        tally = self.tally
        in_reach: dict[int, float] = {}  # by note, how late this hit would be
        for index in range(self._first_open, len(self._notes)):
            note = self._notes[index]
            if note.time - self._window > hit.time:
                break
            if note.lane == hit.lane and index not in tally.errors:
                in_reach[index] = hit.time - note.time
        if not in_reach:
            tally.strays += 1
            tally.streak = 0
            tally.score = max(0, tally.score - _STRAY_COST)
            return Judgement("stray", hit.lane, hit.time)
        index = min(in_reach, key=lambda index: abs(in_reach[index]))
        tally.errors[index] = in_reach[index]
        exact = abs(in_reach[index]) <= PERFECT_SHARE * self._window
        judgement = Judgement("perfect" if exact else "good", hit.lane, hit.time)
        tally.score += _POINTS[judgement.kind] * tally.multiplier
        tally.streak += 1
        tally.best_streak = max(tally.best_streak, tally.streak)
        return judgement


def judge(notes: Sequence[Note], hits: Iterable[Hit], window_seconds: float = 0.125) -> Tally:
    """The result of a whole play. `notes` are in order of time; both are in song time."""
    referee = Judge(notes, window_seconds)
    referee.add(hits)
    referee.settle(math.inf)
    return referee.tally
