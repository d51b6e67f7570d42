"""Play, calibration followed by play, and the demo: each opens the game."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from brainsonfire._base import Say, shipped
from brainsonfire.charts import locate_song
from brainsonfire.config import Settings
from brainsonfire.flows._game import Game, Played
from brainsonfire.flows._lobby import Lobby
from brainsonfire.flows._players import Rules, Wish, charts_for
from brainsonfire.flows._seat import PlayOptions
from brainsonfire.ui.screens import show

if TYPE_CHECKING:
    from brainsonfire.flows._calibration import Calibrated, CalibrationOptions


def play_songs(
    song: str | None, wishes: Sequence[Wish], rules: Rules, headless: bool, say: Say
) -> Played | None:
    """One song, or from the menu as many as the players like. Returns the last."""
    settings = wishes[0].settings
    path = locate_song(song, settings.game.song_folders) if song else None
    difficulties = [wish.options.difficulty for wish in wishes]
    if path:  # a wrong song is named before any device is opened
        charts_for(path, difficulties, [], rules, settings)
    with Game(settings, headless, say) as game, Lobby(game, rules) as lobby:
        show(game.window, "Brains on Fire", ["Getting ready..."])
        for wish in wishes:
            lobby.seat(wish)
        if path:
            lobby.play(path, difficulties)
        else:
            lobby.run()
    return game.last


def guided_run(
    options: "CalibrationOptions", settings: Settings, headless: bool, say: Say
) -> "Calibrated | None":
    """None if nothing was recorded."""
    from brainsonfire.flows._calibration import calibrate
    from brainsonfire.flows._eeg_seat import eeg_seat

    done = None
    with Game(settings, headless, say, options.simulate) as game, ExitStack() as stack:
        if (done := calibrate(game, options, stack)) and done.wants_to_play:
            wish = Wish(PlayOptions("eeg", done.folder), game.settings)
            lobby = stack.enter_context(Lobby(game, Rules()))
            lobby.seat(wish, eeg_seat(*wish, stack, say, done.drummer) if done.drummer else None)
            lobby.run()
    return done


def run_demo(
    settings: Settings, record: Path | None, versus: str | None, headless: bool, say: Say
) -> Played | None:
    say("This demo uses a simulated player and simulated EEG.")
    with Game(settings, headless, say) as game, Lobby(game, Rules()) as lobby:
        if versus:  # a missing kit is named before the training
            lobby.seat(Wish(PlayOptions(versus, second=True), settings))
        game.window.badge = "SIMULATED EEG"
        lobby.seat(Wish(PlayOptions("simulated", record=record), settings))
        lobby.play(shipped("songs") / "spark", [None] * len(lobby.seats))
    return game.last
