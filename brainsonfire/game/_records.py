"""Best scores and replays, in the user's folder."""

import os
import re
from collections.abc import Collection
from itertools import count
from pathlib import Path

from filelock import FileLock

from brainsonfire._base import Document, user_folder
from brainsonfire.charts import LONG_NOTES
from brainsonfire.config import Signals
from brainsonfire.errors import BofError
from brainsonfire.game._ranks import is_full_combo, rank_height, rank_of
from brainsonfire.game._replay import PlayedBy, Replay

USUAL_WINDOW_MS = 125.0  # versions 1 to 3 did not store the window, and this was their default


class Best(PlayedBy):
    """One player's best score on one song, at one difficulty and with one input."""

    song: str
    artist: str
    difficulty: str
    """`long notes` for those, which keeps their scores apart from the drum game's."""
    player: str = ""
    hit_window_ms: float = USUAL_WINDOW_MS
    score: int
    rank: str = ""
    """The best of any play, which need not be that of the best score. Versions 1 to 3 have none."""
    full_combo: bool = False


class BestScores(Document):
    """A best for each player, input and hit window. Assisted play and all signals are apart."""

    KIND = "scores"
    VERSION = 4

    best: list[Best]

    @classmethod
    def load(cls) -> "BestScores":
        path = scores_file()
        return cls.read(path) if path.exists() else cls(best=[])

    def entry(
        self,
        *key: str | bool,
        player: str = "",
        signals: Signals | None = None,
        hit_window_ms: float = USUAL_WINDOW_MS,
    ) -> Best | None:
        """The entry whose song, artist, difficulty, input and `assisted` are `key`, if any."""
        return next(
            (
                b
                for b in self.best
                if (b.song, b.artist, b.difficulty, b.input, b.assisted) == key
                and (b.player, b.signals) == (player, signals)
                and (b.hit_window_ms == hit_window_ms or b.difficulty == LONG_NOTES)  # no window
            ),
            None,
        )


def scores_file() -> Path:
    return user_folder() / "scores.json"


def _scores_lock() -> FileLock:
    return FileLock(user_folder() / ".scores.lock")


def erase_scores(players: Collection[str]) -> None:
    """Remove the best scores of these players, whose names are given in lower case."""
    with _scores_lock():
        scores = BestScores.load()
        scores.best = [best for best in scores.best if best.player.casefold() not in players]
        scores.write(scores_file())


def save_score(replay: Replay) -> int | None:
    """Keep the replay's score, rank and full combo, each if it is a new best.

    Returns the best score before it, if any. Practice is neither kept nor compared.
    """
    if replay.practice_from is not None:
        return None
    fields = {
        name: getattr(replay, name) for name in Best.model_fields if name in Replay.model_fields
    }
    with _scores_lock():
        scores = BestScores.load()
        score = replay.tally().score
        entry = scores.entry(
            replay.song,
            replay.artist,
            replay.difficulty,
            replay.input,
            replay.assisted,
            player=replay.player,
            signals=replay.signals,
            hit_window_ms=replay.hit_window_ms,
        )
        before = entry.score if entry else None
        if not entry:
            scores.best.append(entry := Best(**fields, score=score))
        entry.score = max(entry.score, score)
        entry.rank = max(entry.rank, rank_of(replay), key=rank_height)
        entry.full_combo |= is_full_combo(replay)
        scores.write(scores_file())
    return before


def save_replay(replay: Replay) -> Path:
    """Write the replay to a new file named for its time and song, and return the path."""
    title = f"{replay.played_at[:19]} {replay.song[:40]}".lower()
    stem = re.sub(r"[^a-z0-9]+", "-", title).strip("-")
    paths = (
        user_folder() / "replays" / (f"{stem}-{n}.json" if n > 1 else f"{stem}.json")
        for n in count(1)
    )
    path = next(path for path in paths if not path.exists())
    replay.write(path)
    return path


def replay_files() -> list[Path]:
    return sorted((user_folder() / "replays").glob("*.json"))


def erase_from_replay(path: Path, players: Collection[str]) -> None:
    """Remove the parts of these players, whose names are given in lower case.

    The other part of a duel stays, as a replay of one player.
    """
    kept = [part for part in Replay.read(path).players() if part.player.casefold() not in players]
    if not kept:
        path.unlink()
    elif len(kept) == 1:
        before = path.stat()
        kept[0].model_copy(update={"opponent": None}).write(path)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))  # it is not the newest now


def newest_replay() -> Path:
    if not (replays := replay_files()):
        raise BofError("There are no replays yet. Every `bof play` saves one.")
    return max(replays, key=lambda path: path.stat().st_mtime_ns)
