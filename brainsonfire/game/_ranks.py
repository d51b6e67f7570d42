"""The ranks that a play can earn, and what each takes."""

from brainsonfire.game._replay import Replay

RANKS = "A spark", "Smouldering", "Burning", "Blazing", "On fire"
"""From the lowest. Score files hold these names."""
_LEAST_ACCURACY = dict(zip(RANKS, (0, 0.35, 0.6, 0.8, 0.95)))
_LEAST_LONG_NOTES_WON = dict(zip(RANKS[1:], (0, 0.7, 0.85, 0.95)))  # chance alone wins half


def rank_ladder(replay: Replay) -> dict[str, float]:
    """The least share of the notes for each rank in this kind of play, from the lowest."""
    return _LEAST_LONG_NOTES_WON if replay.long_notes else _LEAST_ACCURACY


def rank_of(replay: Replay) -> str:
    """Empty for long notes whose result luck could explain."""
    if replay.long_notes and not replay.judged_long_notes().steering().can_steer:
        return ""
    share = replay.tally().accuracy
    return [rank for rank, least in rank_ladder(replay).items() if share >= least][-1]


def rank_height(rank: str) -> int:
    """For comparing ranks. No rank, or an unknown one, is below them all."""
    return RANKS.index(rank) if rank in RANKS else -1


def is_full_combo(replay: Replay) -> bool:
    """Whether every note was hit, with no stray hit, and not by luck."""
    return replay.tally().accuracy == 1 and bool(rank_of(replay))
