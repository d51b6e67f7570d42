"""A song's chart for each player, thinned and shuffled alike for both."""

import random
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from brainsonfire.charts import Chart, load_chart
from brainsonfire.config import Settings
from brainsonfire.events import InputKind
from brainsonfire.flows.players import Player


class ChartRules(NamedTuple):
    gap_seconds: float | None = None
    """The least time between notes. By default, they are thinned only if anyone plays by EEG."""
    reshuffle: bool = False

    def load(
        self,
        path: Path,
        difficulties: Sequence[str | None],
        players: Sequence[Player],
        settings: Settings,
    ) -> list[Chart]:
        """One chart for each difficulty."""
        gap = self.gap_seconds
        if gap is None:
            by_eeg = any(player.input == InputKind.EEG for player in players)
            gap = settings.game.eeg_gap_ms / 1000 if by_eeg else 0.0
        charts = [load_chart(path, difficulty).with_gap(gap) for difficulty in difficulties]
        seed = random.getrandbits(32)
        return [chart.reshuffled(seed) for chart in charts] if self.reshuffle else charts
