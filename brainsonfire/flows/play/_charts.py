"""A song's chart for each player, thinned and shuffled alike for both."""

import random
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from brainsonfire.charts import Chart, load_chart, with_long_notes
from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind
from brainsonfire.flows.players import Player


class ChartRules(NamedTuple):
    gap_seconds: float | None = None
    """The least time between notes. By default, they are thinned only if anyone plays by EEG."""
    reshuffle: bool = False
    long_notes: bool = False
    """Asked for. Play by thought has long notes in any case."""

    def has_long_notes(self, players: Sequence[Player]) -> bool:
        return self.long_notes or any(player.input == InputKind.IMAGERY for player in players)

    def check(self, players: Sequence[Player]) -> None:
        """Refuse long notes to a player whose model or recording is for the drum game."""
        for player in players if self.has_long_notes(players) else ():
            if player.input == InputKind.EEG:
                raise BofError(
                    "The input eeg decodes drum strokes. For long notes by EEG, choose imagery."
                )
            if player.truth:
                raise BofError(f"Long notes have no strokes. Leave {player.option('truth')} out.")
            if player.record and player.input not in (InputKind.IMAGERY, InputKind.SOCKET):
                raise BofError(
                    "Long notes are recorded only with imagery or a socket. "
                    f"Leave {player.option('record')} out, or play the drum game."
                )

    def load(
        self,
        path: Path,
        difficulties: Sequence[str | None],
        players: Sequence[Player],
        settings: Settings,
    ) -> list[Chart]:
        """One chart for each difficulty."""
        if self.has_long_notes(players):
            self.check(players)
            return [with_long_notes(load_chart(path), random.Random())] * len(difficulties)
        gap = self.gap_seconds
        if gap is None:
            by_eeg = any(p.input == InputKind.EEG or p.has_outside_decoder for p in players)
            gap = settings.game.eeg_gap_ms / 1000 if by_eeg else 0.0
        charts = [load_chart(path, difficulty).with_gap(gap) for difficulty in difficulties]
        seed = random.getrandbits(32)
        return [chart.reshuffled(seed) for chart in charts] if self.reshuffle else charts
