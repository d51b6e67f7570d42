"""A player as the menu knows them, and what they have achieved on each song."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from brainsonfire._base import counted
from brainsonfire.charts import DIFFICULTIES, LONG_NOTES
from brainsonfire.config import Signals
from brainsonfire.game import USUAL_WINDOW_MS, Best, BestScores, rank_height


class MenuPlayer(NamedTuple):
    """What the menu needs to know of a player."""

    input_name: str
    name: str
    about: Sequence[str] = ()
    record: Path | None = None
    """The folder into which their play is recorded."""
    signals: Signals | None = None
    difficulty: str | None = None
    """As given on the command line. If a song has it, the player is not asked."""
    hit_window_ms: float = USUAL_WINDOW_MS
    blind: bool = False
    """Whether best scores, ranks and full combos are hidden, for a blind study."""
    long_notes: bool = False


class Achievements:
    """The best scores, sorted by song, so that they can be looked up at every frame."""

    def __init__(self, scores: BestScores) -> None:
        by_song = defaultdict(list)
        for best in scores.best:
            by_song[best.song, best.artist].append(best)
        self._by_song = {song: BestScores(best=bests) for song, bests in by_song.items()}

    def best(
        self, player: MenuPlayer, song: str, artist: str, difficulty: str, assisted: bool
    ) -> Best | None:
        """The player's own, or else that of play without a name."""
        if player.blind or not (scores := self._by_song.get((song, artist))):
            return None
        key = song, artist, difficulty, player.input_name, assisted
        found = (
            scores.entry(
                *key, player=name, signals=player.signals, hit_window_ms=player.hit_window_ms
            )
            for name in (player.name, "")
        )
        return next(filter(None, found), None)

    def in_words(self, player: MenuPlayer, song: str, artist: str) -> tuple[str, str]:
        """The song's best rank, and its count of full combos. Either may be empty.

        Play with the timing assist counts only if there is no other, and is marked.
        """
        hardest_first = [LONG_NOTES] if player.long_notes else DIFFICULTIES[::-1]
        for assisted in False, True:
            found = (self.best(player, song, artist, name, assisted) for name in hardest_first)
            if bests := list(filter(None, found)):
                top = max(bests, key=lambda best: rank_height(best.rank))
                rank = (top.rank or "Played") + f" on {top.difficulty}" * (not player.long_notes)
                combos = sum(best.full_combo for best in bests)
                return rank + ", assisted" * assisted, counted(combos, "full combo") * bool(combos)
        return "", ""
