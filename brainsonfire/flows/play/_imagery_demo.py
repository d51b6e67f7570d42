"""The demos of play by imagery: a real person's recording, or the simulated person."""

from contextlib import ExitStack
from pathlib import Path

from brainsonfire._base import Say
from brainsonfire.config import Settings
from brainsonfire.events import Lane
from brainsonfire.flows.play._charts import ChartRules
from brainsonfire.flows.play._lesson import lesson_path
from brainsonfire.flows.play._lobby import Lobby
from brainsonfire.flows.players import CuedRecording, Game, Played, Player, open_player
from brainsonfire.ui.screens import show


def run_recorded_demo(
    path: Path,
    codes: dict[Lane, list[str]],
    opponent: Player | None,
    settings: Settings,
    headless: bool,
    say: Say,
) -> Played | None:
    """Let a recording play its own cues, alone or against an opponent."""
    recording = CuedRecording(path, codes, settings, say)
    say(". ".join([recording.banner, *recording.standing_in_words()]) + ".")
    with Game(settings, headless, say) as game, ExitStack() as stack:
        show(game.window, "Brains on Fire", [recording.banner, "Getting ready..."])
        players = [stack.enter_context(recording.opened())]
        if opponent:
            players.append(stack.enter_context(open_player(opponent, say)))
        game.window.badge = "SIMULATED EEG" if players[0].simulated else ""
        game.play(players, [recording.chart] * len(players))
    return game.last


def run_imagery_demo(
    person: Player, opponent: Player | None, headless: bool, say: Say
) -> Played | None:
    """Let the simulated person play the lesson, which has enough notes for a verdict."""
    say("This demo uses a simulated player and simulated EEG.")
    with Game(person.settings, headless, say) as game, Lobby(game, ChartRules()) as lobby:
        show(game.window, "Brains on Fire", ["Getting ready..."])
        for player in filter(None, [opponent, person]):
            lobby.join(player)
        lobby.play(lesson_path(), [None] * len(lobby.players))
    return game.last
