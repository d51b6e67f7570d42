"""In a song and before a block, no text lies on other text, leaves the screen, or is cut."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pygame
import pytest

from brainsonfire._base import ALL_SIGNALS_NOTE, now
from brainsonfire.charts import shipped_song
from brainsonfire.events import Hit, Lane
from brainsonfire.flows.offline import load_protocol
from brainsonfire.inputs import DecoderView, Input, KeyboardInput
from brainsonfire.ui import App, Playthrough, Side, clock_for
from brainsonfire.ui.drawing import HEIGHT, WIDTH, Canvas, Highway, captions, styles
from brainsonfire.ui.screens import Instructions, SongScreen, draw_instructions

WIDTHS = [800, 1280]
LONG_PROBLEM = "The stream came back with other channels than the model was trained on. " * 5


class Cap(Input):
    name, assisted = "eeg", True
    about = (
        "A model pooled from P01, P02",
        "Trained 12 minutes ago on simulated EEG, in s12",
        "Not shown to beat chance: 45% hits, 12.0 false alarms a minute",
        ALL_SIGNALS_NOTE,
    )

    def __init__(self):
        self.decoder = DecoderView("ok", "settling", 0.7, 0.1, -8)
        self.decoder.trace.extend(np.random.default_rng(0).normal(0, 10, (128, 3)).tolist())

    def notice(self):
        return "Nothing is connected to 192.168.100.100:7420"


class Pads(Input):
    name = "midi-drums"


SCENES = {
    "keyboard": {"inputs": [KeyboardInput], "time": 1.0},
    "eeg": {"inputs": [Cap], "time": 9.0},
    "count-in": {"inputs": [Cap], "time": -1.5},
    "problem": {"inputs": [Cap], "time": -3.0, "problem": LONG_PROBLEM},
    "plain": {"inputs": [Cap], "time": -1.5, "plain": True},
    "duel": {"inputs": [Cap, Pads], "time": 9.0},
    "duel count-in": {"inputs": [Cap, Cap], "time": -1.5},
    "keyboard duel": {"inputs": [KeyboardInput] * 2, "time": 1.0},
}


@pytest.fixture
def app(settings):
    with App(settings, True, print) as opened:
        yield opened


class NotingCanvas(Canvas):
    """Notes where each text goes."""

    def __init__(self, width):
        super().__init__(pygame.Surface((width, width * HEIGHT // WIDTH)))
        self.texts = []

    def text(
        self,
        words,
        at,
        style=styles.BODY,
        colour=(255,) * 3,
        align="left",
        width=0,
        wrap=False,
        **more,
    ):
        across, height = self.measure(words, style, width if wrap else 0)
        assert not width or across <= width + 2, f"cut: {words}"
        left = at[0] - {"left": 0, "centre": 0.5, "right": 1}[align] * across
        self.texts.append((words, pygame.FRect(left, at[1], across, height - 0.3 * style.size)))
        return super().text(words, at, style, colour, align, width, wrap, **more)

    def assert_tidy(self, bottom=HEIGHT):
        for words, box in self.texts:
            assert pygame.FRect(0, 0, WIDTH, bottom).contains(box), words
        for (words, box), (other, other_box) in combinations(self.texts, 2):
            assert not box.colliderect(other_box), (words, other)


def song_screen(app, inputs, time, plain=False, problem=None, commentary=None):
    settings, chart = app.settings.changed("game", plain=plain), shipped_song("training")
    clock = clock_for([chart], settings)
    sides = [Side(chart, kind(), clock, settings) for kind in inputs]
    for side in sides:
        side.judge.tally.score, side.judge.tally.streak = 128_400, 124
    play = Playthrough(sides, clock, app.speaker)
    clock.start(now() - (time - clock.position(now())))
    clock.pause(now())
    screen = SongScreen(app.window, play, settings, print, commentary)
    screen._problem = problem
    return screen


@pytest.mark.parametrize("width", WIDTHS)
def test_the_text_of_a_song_is_tidy(app, width, monkeypatch):
    monkeypatch.setattr(Highway, "warm_up", lambda *_: None)
    monkeypatch.setattr(Highway, "draw_road", lambda *_: None)  # slow to paint, and without text
    monkeypatch.setattr(app.window, "poll", lambda: None)
    canvas = app.window.canvas = NotingCanvas(width)
    for scene in SCENES.values():
        canvas.texts.clear()
        song_screen(app, **scene).draw()
        assert len(canvas.texts) > 2
        canvas.assert_tidy()


@pytest.mark.parametrize("topic", captions.Topic)
def test_a_caption_never_covers_the_highway(app, topic):
    caption = captions.Caption(topic, "A heading", "Some words to read. " * 5, 24.0)
    average = captions.Average(3, [-1, 0, 0.4], [0, -20, 0])
    commentary = captions.Commentary(caption, average, [Hit(24, Lane.LEFT)])
    said, road = NotingCanvas(640), NotingCanvas(640)
    captions.draw_caption(said, commentary, 24)
    captions.draw_timeline(said, commentary, 24, 24)
    said.assert_tidy()
    chart = replace(shipped_song("spark"), beats=())
    Highway(chart, 2, plain=False, side=1)._paint_road(road)
    is_said, is_road = (pygame.surfarray.array3d(c.surface).any(axis=2) for c in (said, road))
    assert is_said.any()
    assert is_road.any()
    assert not (is_said & is_road).any()


@pytest.mark.parametrize("width", WIDTHS)
def test_each_condition_has_a_moving_drawing_of_its_own_and_room_for_its_words(app, width):
    steps = [step for name in ("study", "toes") for step in load_protocol(name).blocks]
    canvas, drawings = NotingCanvas(width), set()
    first_drawing = [round(length * canvas.scale) for length in (60, 220, 360, 170)]
    for step in steps:
        for words, seconds in (
            (step.instructions, 0),
            (step.instructions, 0.8),
            ("Word " * 120, 0),
        ):
            canvas.texts.clear()
            title = "Block 10 of 13: Imagined drumming, played by EEG"
            screen = Instructions(title, step.condition, words, "4 to go.", [False] * 13, 9)
            draw_instructions(canvas, screen, seconds)
            canvas.assert_tidy(bottom=606)  # where the buttons begin
            assert words.strip() in [text for text, _ in canvas.texts]
            if words == step.instructions:
                drawings.add(pygame.image.tobytes(canvas.surface.subsurface(first_drawing), "RGB"))
    assert len(drawings) == 2 * len(steps) == 12
