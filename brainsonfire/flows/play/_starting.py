"""The ways into the game for a person: `bof play` and `bof calibrate`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from brainsonfire._base import Say
from brainsonfire.charts import find_section, from_section, locate_song
from brainsonfire.flows import calibration
from brainsonfire.flows.play._charts import ChartRules
from brainsonfire.flows.play._lobby import Lobby
from brainsonfire.flows.players import Game, Played, Player, connect_headset
from brainsonfire.ui.screens import show

if TYPE_CHECKING:
    from brainsonfire.flows.calibration import Calibrated, Plan


def play_songs(
    song: str | None,
    players: Sequence[Player],
    rules: ChartRules,
    headless: bool,
    say: Say,
    section: str | None = None,
) -> Played | None:
    """Play one song, or from the menu as many as the players like. Returns the last.

    With a `section`, by its name or number, the one song is practised from there.
    """
    settings, difficulties = players[0].settings, [player.difficulty for player in players]
    path = locate_song(song, settings.game.song_folders) if song else None
    rules.check(players)
    start = None
    if path:  # a wrong song or section is named before any device is opened
        charts = rules.load(path, difficulties, players, settings)
        if section is not None:
            start = find_section(charts[0], section)
            from_section(charts[-1], start)  # the opponent's notes may end sooner
    with Game(settings, headless, say) as game, Lobby(game, rules) as lobby:
        show(game.window, "Brains on Fire", ["Getting ready..."])
        for player in players:
            lobby.join(player)
        if path:
            lobby.play(path, difficulties, start)
        elif not lobby.teach_newcomers() or game.window.visible:
            lobby.run_menu()
    return game.last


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
