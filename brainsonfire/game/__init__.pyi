from ._clock import SongClock
from ._judge import STREAK_STEP, Judge, Judgement, Tally, judge
from ._long_judge import LongJudge, NoteResult, judge_long_notes
from ._progress import Day, plays_by_thought, progress_of
from ._ranks import is_full_combo, rank_height, rank_ladder, rank_of
from ._records import (
    USUAL_WINDOW_MS,
    Best,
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
from ._steering_words import HOW_TO_IMAGINE, SteeringWords, steering_in_words

__all__ = [
    "HOW_TO_IMAGINE",
    "STREAK_STEP",
    "USUAL_WINDOW_MS",
    "Best",
    "BestScores",
    "Day",
    "Judge",
    "Judgement",
    "LongJudge",
    "NoteResult",
    "PlaySummary",
    "Replay",
    "SongClock",
    "SteeringWords",
    "Tally",
    "erase_from_replay",
    "erase_scores",
    "is_full_combo",
    "judge",
    "judge_long_notes",
    "newest_replay",
    "plays_by_thought",
    "progress_of",
    "rank_height",
    "rank_ladder",
    "rank_of",
    "replay_files",
    "save_replay",
    "save_score",
    "scores_file",
    "steering_in_words",
]
