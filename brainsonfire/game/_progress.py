"""A player's progress by thought from day to day, read from their replays."""

import logging
from itertools import groupby
from typing import NamedTuple

from brainsonfire._base import read_text
from brainsonfire.config import Signals
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind
from brainsonfire.game._records import replay_files
from brainsonfire.game._replay import Replay


class Day(NamedTuple):
    """The long notes of all the songs that one player finished by thought on one day."""

    date: str
    """As in 2026-03-14, by the clock of the place where they played."""
    notes: int
    won: int

    @property
    def share(self) -> float:
        return self.won / self.notes


def plays_by_thought(player: str) -> list[Replay]:
    """The songs that this person finished by thought, oldest first. A broken file is left out."""
    plays = []
    for path in replay_files():
        try:
            # Most replays are of the drum game, and searching is far quicker than parsing.
            if f'"{InputKind.IMAGERY}"' in (text := read_text(path)):
                plays += Replay.from_json(text, path).players()
        except BofError as error:
            logging.getLogger(__name__).warning("%s It is left out of the progress.", error)
    own = [play for play in plays if play.player.casefold() == player.casefold()]
    return sorted((play for play in own if play.is_progress), key=lambda play: play.played_at)


def progress_of(player: str, signals: Signals | None) -> list[Day]:
    """Oldest first. Play that only the brain could steer is kept apart from the rest."""
    plays = [play for play in plays_by_thought(player) if play.signals == signals]
    days = []
    for date, of_the_day in groupby(plays, lambda play: play.played_at[:10]):
        tallies = [play.tally() for play in of_the_day]
        days.append(Day(date, sum(t.notes for t in tallies), sum(t.hits for t in tallies)))
    return days
