"""Runs a screen without a display, and finds the text on it that cannot be read."""

from contextlib import suppress
from itertools import combinations
from types import SimpleNamespace
from typing import NamedTuple

import pygame

from brainsonfire.config import load_defaults
from brainsonfire.ui import App
from brainsonfire.ui._window import Key
from brainsonfire.ui.drawing import HEIGHT, WHITE, WIDTH, Canvas, styles

WINDOW_WIDTHS = 1280, 800
_INK_HEIGHT = 0.98  # from the capitals' top to the descenders' foot, in times the font's size


class Line(NamedTuple):
    words: str
    box: pygame.FRect
    size: int
    is_cut: bool


class Frame(NamedTuple):
    picture: pygame.Surface
    lines: list[Line]
    panels: list[pygame.FRect]

    @property
    def words(self):
        return " ".join(line.words for line in self.lines)

    def faults(self, may_cut=()):
        """All that is wrong with the text. A line that holds one of `may_cut` may be cut short."""
        found = []
        for words, box, size, is_cut in self.lines:
            if size < styles.NOTE.size:
                found.append(f"too small: {words}")
            if not pygame.FRect(0, 0, WIDTH, HEIGHT).contains(box):
                found.append(f"off the screen: {words}")
            if any(panel.colliderect(box) and not panel.contains(box) for panel in self.panels):
                found.append(f"across a panel's edge: {words}")
            if is_cut and not any(part in words for part in may_cut):
                found.append(f"cut: {words}")
        pairs = combinations(self.lines, 2)
        return found + [
            f"overlap: {a.words} | {b.words}" for a, b in pairs if a.box.colliderect(b.box)
        ]


class NotingCanvas(Canvas):
    """Draws as usual, and notes where each line of text and each panel went."""

    def __init__(self, window_width):
        super().__init__(pygame.Surface((window_width, window_width * HEIGHT // WIDTH)))
        self._lines, self._panels = [], []

    def text(
        self,
        words,
        at,
        style=styles.BODY,
        colour=WHITE,
        align="left",
        width=0,
        wrap=False,
        opacity=1.0,
        most_lines=None,
    ):
        for row, line in enumerate(self.lines_of(words, style, width, most_lines if wrap else 1)):
            across = self.measure(line, style)[0]
            left = at[0] - across * {"left": 0, "centre": 0.5, "right": 1}[align]
            top = at[1] + row * style.line_height
            box = pygame.FRect(left, top, across, _INK_HEIGHT * style.size)
            is_cut = line.endswith("\N{HORIZONTAL ELLIPSIS}") and line not in words
            if line.strip() and opacity > 0:
                self._lines.append(Line(line, box, style.size, is_cut))
        return super().text(words, at, style, colour, align, width, wrap, opacity, most_lines)

    def panel(self, box, *edge, **named):
        self._panels.append(pygame.FRect(box))
        super().panel(box, *edge, **named)

    def take_frame(self):
        frame = Frame(self.surface.copy(), self._lines, self._panels)
        self._lines, self._panels = [], []
        return frame


class _SeenEnoughError(Exception):
    pass


def frames_of(screen, window_width=WIDTH, keys=(), crowded=True):
    """Call `screen(app)`, and return its first frame and the frame after each of the keys.

    A crowded window also has the badge, the recording mark and the pads' hint.
    """
    frames, to_press = [], list(keys)
    with App(load_defaults(), headless=True, say=lambda words: None, simulated=crowded) as app:
        window = app.window
        window.canvas = canvas = NotingCanvas(window_width)
        window.visible, window.poll = True, lambda: None
        window.pads = SimpleNamespace(poll=list) if crowded else None

        def show_frame():
            frames.append(canvas.take_frame())
            if not to_press:
                raise _SeenEnoughError
            window._keys.append(Key(to_press.pop(0), 0.0, None))

        window.show_frame = show_frame
        mark = "Recording EEG, not kept" if crowded else ""
        with suppress(_SeenEnoughError), window.marked_as_recording(mark):
            screen(app)
    return frames
