from ._clock import SongClock
from ._judge import STREAK_STEP, Judge, Judgement, Tally, judge
from ._records import BestScores, newest_replay, save_replay, save_score
from ._replay import PlaySummary, Replay

__all__ = [
    "STREAK_STEP",
    "BestScores",
    "Judge",
    "Judgement",
    "PlaySummary",
    "Replay",
    "SongClock",
    "Tally",
    "judge",
    "newest_replay",
    "save_replay",
    "save_score",
]
