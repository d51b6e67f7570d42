"""A real person's recording plays in the open game, for `bof demo` and for the menu."""

from contextlib import ExitStack
from typing import TYPE_CHECKING

from brainsonfire.flows import players
from brainsonfire.flows.players import Game, Player, open_player
from brainsonfire.ui.screens import ask, show

if TYPE_CHECKING:
    from brainsonfire.flows.players import CuedRecording

_TITLE, _WATCH = "Watch a real brain", "Download and watch"


def play_recording(game: Game, recording: "CuedRecording", opponent: Player | None = None) -> None:
    """Let a recording play its own cues, alone or against an opponent."""
    badge = game.window.badge
    with ExitStack() as stack:
        stack.callback(setattr, game.window, "badge", badge)
        show(game.window, "Brains on Fire", [recording.banner, "Getting ready..."])
        playing = [stack.enter_context(recording.opened())]
        if opponent:
            playing.append(stack.enter_context(open_player(opponent, game.say)))
        game.window.badge = "SIMULATED EEG" if playing[0].simulated else ""
        game.play(playing, [recording.chart] * len(playing))


def offer_real_brain(game: Game) -> None:
    """Play PhysioNet's recording, as `bof demo --physionet` does. Nothing is fetched unasked."""
    lines = [
        "A volunteer imagined moving their left or right hand. Their recorded EEG plays a song "
        "here, through the same decoder that would read yours.",
        "This downloads 2.5 MB from physionet.org, unless it is on this computer already.",
        "The data are by Schalk et al. 2004, under the Open Data Commons Attribution licence.",
    ]
    if ask(game.window, _TITLE, lines, [_WATCH, "Back"]) != _WATCH:
        return
    show(game.window, _TITLE, ["Fetching the recording..."])
    path = players.PhysionetRun.of_person(None).fetch(game.say)
    play_recording(game, players.CuedRecording(path, {}, game.settings, game.say))
