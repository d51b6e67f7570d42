"""The first song for someone who plays by thought."""

from collections.abc import Sequence
from pathlib import Path

from brainsonfire._base import shipped
from brainsonfire.charts import IMAGERY_LESSON
from brainsonfire.events import InputKind
from brainsonfire.flows.players import Game, OpenPlayer
from brainsonfire.game import HOW_TO_IMAGINE, plays_by_thought
from brainsonfire.ui.screens import ask

_START = "Start"


def lesson_path() -> Path:
    return shipped("songs") / IMAGERY_LESSON


def needs_lesson(players: Sequence[OpenPlayer]) -> bool:
    """Whether one of them is a person who has never finished a song by thought."""
    return any(not plays_by_thought(player.name) for player in _people_who_imagine(players))


def introduce(game: Game, players: Sequence[OpenPlayer], path: Path) -> bool:
    """Before the lesson, explain what to imagine. Returns whether the song is to be played."""
    if path.resolve() != lesson_path().resolve() or not _people_who_imagine(players):
        return True
    lines = [*HOW_TO_IMAGINE, "This song takes a minute and a half, and tells if you can steer."]
    return ask(game.window, "Play by thought", lines, [_START, "Not now"]) == _START


def _people_who_imagine(players: Sequence[OpenPlayer]) -> list[OpenPlayer]:
    return [
        player
        for player in players
        if player.player.input == InputKind.IMAGERY
        and not (player.simulated or player.source.banner)
    ]
