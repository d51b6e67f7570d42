"""Play: find the songs, open the input, and run the game."""

from contextlib import ExitStack

from brainsonfire._base import Say
from brainsonfire.charts import library, locate_song
from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.flows._game import Game, Played
from brainsonfire.flows._seat import PlayOptions, Seat, take_seat
from brainsonfire.ui.screens import SongMenu, ask


def play_songs(
    song: str | None, difficulty: str | None, options: PlayOptions, settings: Settings, say: Say
) -> Played | None:
    """One song, or from the menu as many as the player likes. Returns the last."""
    path = locate_song(song, settings.game.song_folders) if song else None
    with ExitStack() as stack:
        seat = take_seat(options, settings, stack, say)
        chart = seat.load(path, difficulty) if path else None
        for remark in chart.remarks if chart else ():
            say(remark)
        game = stack.enter_context(Game(settings, options.headless, say, seat.simulated))
        game.window.pads = seat.source if options.kind == "midi-drums" else None
        if chart:
            game.play(chart, seat.source_for(chart), seat.companions)
        else:
            play_from_menu(game, seat)
    return game.last


def play_from_menu(game: Game, seat: Seat) -> None:
    if not game.window.visible:
        raise BofError("The menu needs a display. Name a song, as in `bof play training`.")
    menu = SongMenu(game, library(game.settings.game.song_folders), seat.load, seat.source)
    while chart := menu.choose():
        try:
            game.play(chart, seat.source_for(chart), seat.companions)
        except BofError as error:
            game.say(str(error))
            ask(game.window, "That did not work", [str(error)], ["Back"])
