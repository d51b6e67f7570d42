from types import SimpleNamespace

import pygame
import pytest
from helpers import write_song

from brainsonfire.charts import load_chart
from brainsonfire.inputs import Input, KeyboardInput
from brainsonfire.ui import App, Playthrough, Side, clock_for
from brainsonfire.ui.screens import SongScreen


@pytest.fixture
def app(settings):
    with App(settings.changed("game", right_keys=["j", "ö"]), True, print) as app:
        yield app


@pytest.mark.parametrize(
    ("printed", "scancode", "name", "lane"),
    [
        ("\N{CYRILLIC SMALL LETTER A}", pygame.KSCAN_F, "f", "left"),
        ("h", pygame.KSCAN_J, "j", "right"),  # Dvorak
        ("f", pygame.KSCAN_Y, "y", None),
        ("+", pygame.KSCAN_RIGHTBRACKET, "+", None),  # German
        ("ö", pygame.KSCAN_SEMICOLON, "ö", "right"),
    ],
)
def test_keys_go_by_position(app, printed, scancode, name, lane):
    pygame.event.post(pygame.Event(pygame.KEYDOWN, key=ord(printed), scancode=scancode))
    assert [(key.name, key.lane) for key in app.window.next_frame()] == [(name, lane)]


class Pads(Input):
    name, is_struck, trouble = "midi-drums", True, None

    def problem(self):
        return self.trouble


@pytest.fixture
def song(app, tmp_path):
    def start(source, condition):
        chart = load_chart(write_song(tmp_path / "song", "LR"))
        clock = clock_for([chart], app.settings)
        side = Side(chart, source, clock, app.settings, condition=condition)
        play = Playthrough([side], clock, app.speaker)
        screen = SongScreen(app.window, play, app.settings, print)
        return SimpleNamespace(clock=clock, step=lambda: screen._respond(app.window.next_frame()))

    return start


@pytest.mark.parametrize(
    ("source", "condition", "mark", "goes_on"),
    [
        (KeyboardInput, "real", "Recording", False),
        (KeyboardInput, "imagined", "Recording", True),
        (Pads, "real", "Recording", True),
        (Pads, "real", "", False),
    ],
)
def test_losing_the_keyboard_pauses_but_spoils_no_block(
    app, song, source, condition, mark, goes_on
):
    playing, app.window.visible = song(source(), condition), True
    with app.window.marked_as_recording(mark):
        playing.step()
        assert playing.clock.running
        pygame.event.post(pygame.Event(pygame.WINDOWFOCUSLOST))
        playing.step()
    assert playing.clock.running == goes_on


@pytest.mark.parametrize("condition", ["real", "air", "observe"])
def test_a_kit_that_is_off_holds_up_only_real_drumming(song, condition):
    pads = Pads()
    pads.trouble = "It is unplugged."
    playing = song(pads, condition)
    playing.step()
    assert playing.clock.running == (condition != "real")
