"""The three ways into the game: `bof play`, `bof demo` and `bof calibrate`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from brainsonfire._base import Say, shipped
from brainsonfire.charts import locate_song
from brainsonfire.flows import calibration
from brainsonfire.flows.play._charts import ChartRules
from brainsonfire.flows.play._lobby import Lobby
from brainsonfire.flows.players import Game, Played, Player, connect_headset
from brainsonfire.ui.screens import show, show_next_steps

if TYPE_CHECKING:
    from brainsonfire.flows.calibration import Calibrated, Plan

_AFTER_THE_DEMO = {
    "bof demo --physionet": "Watch a real brain play. This downloads one recording.",
    "bof play": "Play a song yourself, on the keyboard.",
    "bof play --input imagery": "Put on a cap or headset, and play by thought.",
    "bof calibrate --simulate --protocol quick": "Rehearse a session, with no hardware.",
    "bof doctor": "Check your own amplifier, headset or pads.",
}


def play_songs(
    song: str | None, players: Sequence[Player], rules: ChartRules, headless: bool, say: Say
) -> Played | None:
    """Play one song, or from the menu as many as the players like. Returns the last."""
    settings, difficulties = players[0].settings, [player.difficulty for player in players]
    path = locate_song(song, settings.game.song_folders) if song else None
    rules.check(players)
    if path:  # a wrong song is named before any device is opened
        rules.load(path, difficulties, players, settings)
    with Game(settings, headless, say) as game, Lobby(game, rules) as lobby:
        show(game.window, "Brains on Fire", ["Getting ready..."])
        for player in players:
            lobby.join(player)
        if path:
            lobby.play(path, difficulties)
        elif not lobby.teach_newcomers() or game.window.visible:
            lobby.run_menu()
    return game.last


def run_demo(drummer: Player, opponent: Player | None, headless: bool, say: Say) -> Played | None:
    say("This demo uses a simulated player and simulated EEG.")
    with Game(drummer.settings, headless, say) as game, Lobby(game, ChartRules()) as lobby:
        if opponent:  # first, so that a missing kit is named before the training
            lobby.join(opponent)
        game.window.badge = "SIMULATED EEG"
        lobby.join(drummer)
        game.captioned = not opponent  # someone who plays has no time to read
        lobby.play(shipped("songs") / "spark", [None] * len(lobby.players))
        if game.last and game.last.replay.finished:
            show_next_steps(game.window, _AFTER_THE_DEMO)
    return game.last


def next_steps_in_words() -> str:
    """What to try after the demo, for the terminal."""
    rows = [f"  {purpose}\n    {command}" for command, purpose in _AFTER_THE_DEMO.items()]
    return "\n".join(["", "What to try next:", *rows])


def calibrate_and_play(
    volunteer: Player, plan: Plan, headless: bool, say: Say
) -> Calibrated | None:
    """Calibrate, and open the menu if the volunteer then wants to play. None: nothing recorded."""
    done = None
    with (
        connect_headset(volunteer, say) as volunteer,  # it stays connected for the play
        Game(volunteer.settings, headless, say, volunteer.simulated) as game,
    ):
        if (done := calibration.calibrate(game, volunteer, plan)) and done.plays_as:
            with Lobby(game, ChartRules()) as lobby:
                lobby.join(done.plays_as)
                lobby.run_menu()
    return done
