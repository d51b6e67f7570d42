from ._clock import SongClock
from ._judge import STREAK_STEP, Judge, Judgement, Tally, judge
from ._records import (
    BestScores,
    erase_from_replay,
    erase_scores,
    newest_replay,
    replay_files,
    save_replay,
    save_score,
    scores_file,
)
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
    "erase_from_replay",
    "erase_scores",
    "judge",
    "newest_replay",
    "replay_files",
    "save_replay",
    "save_score",
    "scores_file",
]
