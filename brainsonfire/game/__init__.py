"""The rules: judging, scoring, the song clock and replays. No drawing and no I/O."""

from brainsonfire.game._judge import Tally, judge

__all__ = ["Tally", "judge"]
