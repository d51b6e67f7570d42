"""The menu, worked as a player would. A script waits for what the screen shows, never a time."""

import subprocess
from pathlib import Path

import pytest
from helpers import write_song
from menu_scripts import CARD_HINT, LIST_HINT, Run, press, type_in

from brainsonfire.config import load_settings
from brainsonfire.events import Hit, Lane

LESSON = "The lesson: start here"


class Pads:
    def __init__(self):
        self.hits = []

    def strike(self, hands):
        self.hits += [Hit(0, Lane.LEFT if hand == "L" else Lane.RIGHT) for hand in hands]

    def poll(self):
        return [self.hits.pop(0)] if self.hits else []


@pytest.fixture
def run(monkeypatch, settings):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
    return Run(monkeypatch, settings)


def test_the_lesson_is_first_the_studies_are_last_and_the_menu_keeps_its_place(run):
    def script():
        yield LESSON
        press("return", "down", "return")
        yield lambda: run.played
        press("down", "down", "return", "return")  # the difficulty is remembered
        yield lambda: len(run.played) == 2
        press("tab", "return", "down", "return")  # neither the song nor sorting moved the cursor
        yield lambda: len(run.played) == 3
        press("tab", "tab", "tab", "end")
        yield "Written for calibration"
        press("return")  # with one difficulty, nothing is asked
        yield lambda: len(run.played) == 4

    run(script())
    assert run.played == [
        ("First Steps", "medium"),
        ("Slow Wave", "medium"),
        ("Slow Wave", "hard"),
        ("Call and Response", "easy"),
    ]


def test_the_card_stays_under_the_top_row_and_escape_never_quits(run):
    def script():
        press("up", *["right"] * 6, "return")
        yield "Sort: title"
        yield "Medium"
        assert run.shows(LESSON)
        for _ in range(2):
            press("escape")
            yield "Quit the game?"
            press("escape")
            yield LIST_HINT
        press("escape", "right", "return")
        yield lambda: False

    assert run(script())


@pytest.mark.parametrize(
    ("given", "keys", "played"),
    [
        ((None, None), ["return", "down", "return", "up", "up", "return"], ("medium", "hard")),
        (("hard", None), ["return", "return"], ("hard", "easy")),
        (("hard", "medium"), ["return"], ("hard", "medium")),
        (("expert", "hard"), ["return", "return"], ("easy", "hard")),
        ((None, None), ["return", "down", "return", "escape", *["return"] * 3], ("easy", "easy")),
    ],
)
def test_each_of_two_players_chooses_unless_their_difficulty_was_given(run, given, keys, played):
    def script():
        type_in("groove")
        press(*keys)
        yield lambda: run.played

    run(script(), [{"difficulty": name} for name in given])
    assert run.played == [("Mu Groove", *played)]


def test_pads_reach_every_difficulty_song_and_command(run):
    pads = Pads()

    def script():
        pads.strike("R")
        yield CARD_HINT
        assert not run.shows("< Back")
        pads.strike("LLR" + "LRR")  # another song; the next one, at its only difficulty
        yield lambda: run.played
        pads.strike("RLLR" + "LLLLLLR")  # to the top row; sort
        yield "Sort: title"
        pads.strike("LLLL" + "L" * 10 + "LLLLLLR")  # into the list, past its end, and sort again
        yield "Sort: artist"

    run(script(), pads=pads)
    assert run.played == [("Spark", "easy")]


def test_a_broken_song_says_why_and_the_menu_goes_on(run):
    (write_song(Path("mine/ruin")) / "notes.mid").write_bytes(b"rubbish")
    run.settings = run.settings.changed("game", song_folders=["mine"])

    def script():
        type_in("ruin")
        yield "Cannot be played: "
        press("right", "return")
        yield "That did not work"
        press("return")
        type_in("x")
        yield "No title or artist matches"
        press("return", "right", "down", "escape", "home")
        yield LESSON

    run(script())
    assert not run.played


def test_a_real_window_is_worked_by_mouse_and_by_typing(run, display):
    def click(words):
        x, y = next(at for text, at in run.shown.items() if text.startswith(words))
        place = str(round(x + 10)), str(round(y + 8))
        subprocess.run(["xdotool", "mousemove", *place, "click", "1"], check=True)

    (write_song(Path("mine/a"), "L") / "song.ini").write_text("[song]\nname = Zoë Quux", "utf-8")
    run.settings = run.settings.changed("game", song_folders=["mine"])

    def script():
        display("Shift_L")
        click("Mu Groove")
        yield "Hard"
        assert not run.played
        click("Hard")
        yield lambda: run.played
        click("Settings")
        yield "Volume"
        click("Volume")
        yield lambda: load_settings().game.volume == 0.9
        display("Escape")
        yield LIST_HINT
        display(*"zoe", "space", "q", "Return")
        yield lambda: len(run.played) == 2

    run(script(), headless=False)
    assert run.played == [("Mu Groove", "hard"), ("Zoë Quux", "easy")]
