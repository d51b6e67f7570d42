"""`bof demo`: a real person's recording plays, or the simulated person does."""

from pathlib import Path

from brainsonfire._base import Say, shipped
from brainsonfire.config import Settings
from brainsonfire.events import InputKind, Lane
from brainsonfire.flows.play._charts import ChartRules
from brainsonfire.flows.play._lesson import lesson_path
from brainsonfire.flows.play._lobby import Lobby
from brainsonfire.flows.play._real_brain import play_recording
from brainsonfire.flows.players import Game, Played, Player
from brainsonfire.ui.screens import show, show_next_steps

_AFTER_THE_DEMO = {
    "bof demo --physionet": "Watch a real brain play. This downloads one recording.",
    "bof play": "Play a song yourself, on the keyboard.",
    "bof play --input imagery": "Put on a cap or headset, and play by thought.",
    "bof calibrate --simulate --protocol quick": "Rehearse a session, with no hardware.",
    "bof doctor": "Check your own amplifier, headset or pads.",
}


def run_recorded_demo(
    path: Path,
    codes: dict[Lane, list[str]],
    opponent: Player | None,
    settings: Settings,
    headless: bool,
    say: Say,
) -> Played | None:
    """Let a recording play its own cues, alone or against an opponent."""
    from brainsonfire.flows.players import CuedRecording  # slow, and the other demos can do without

    recording = CuedRecording(path, codes, settings, say)
    say(". ".join([recording.banner, *recording.standing_in_words()]) + ".")
    with Game(settings, headless, say) as game:
        play_recording(game, recording, opponent)
    return game.last


def run_demo(person: Player, opponent: Player | None, headless: bool, say: Say) -> Played | None:
    """Let the simulated person drum, or imagine the lesson, which is long enough for a verdict."""
    drums = person.input == InputKind.EEG
    say("This demo uses a simulated player and simulated EEG.")
    with Game(person.settings, headless, say) as game, Lobby(game, ChartRules()) as lobby:
        show(game.window, "Brains on Fire", ["Getting ready..."])
        if opponent:  # first, so that a missing kit is named before the training
            lobby.join(opponent)
        game.window.badge = "SIMULATED EEG"
        lobby.join(person)
        game.captioned = not opponent  # someone who plays has no time to read
        song = shipped("songs") / "spark" if drums else lesson_path()
        lobby.play(song, [None] * len(lobby.players))
        if drums and game.last and game.last.replay.finished:
            show_next_steps(game.window, _AFTER_THE_DEMO)
    return game.last


def next_steps_in_words() -> str:
    """What to try after the demo, for the terminal."""
    rows = [f"  {purpose}\n    {command}" for command, purpose in _AFTER_THE_DEMO.items()]
    return "\n".join(["", "What to try next:", *rows])
