"""Turns words into pictures, with evenly spaced letters at any size of window."""

import math
from typing import NamedTuple

import pygame

from brainsonfire.ui.drawing._fonts import font_file
from brainsonfire.ui.drawing.colours import Colour
from brainsonfire.ui.drawing.styles import Style

LINE_SPACING = 1.3
"""From one line to the next, in times the font's size."""
_BASELINE = 0.78  # below the top of a line, in times the font's size: just over a capital's height
# SDL starts each letter on a whole pixel, which spaces small text unevenly. So text is set at this
# size in pixels or more, where half a pixel does not show, and then scaled down.
_EVEN_PIXELS = 48
_MOST_LETTERS = 600  # more would not fit on any screen
_MOST_CACHED = 1500


class Lettering(NamedTuple):
    picture: pygame.Surface
    rise: int
    """How many pixels of the picture lie above the top of its first line."""
    lines: int


class Typesetter:
    """Keeps what it has set, since most text stays the same from frame to frame."""

    def __init__(self) -> None:
        self._fonts: dict[tuple[str, int], pygame.Font] = {}
        self._set: dict[tuple[object, ...], Lettering] = {}

    def set(
        self,
        words: str,
        style: Style,
        colour: Colour,
        scale: float,
        width: float,
        wrap: bool,
        centred: bool,
    ) -> Lettering:
        """Cut or wrap to `width`, unless that is 0. `scale` is pixels for each of the canvas's."""
        key = words, style, colour, scale, width, wrap, centred
        if key not in self._set:
            if len(self._set) > _MOST_CACHED:
                self._set.clear()
            self._set[key] = self._render(*key)
        return self._set[key]

    def _render(
        self,
        words: str,
        style: Style,
        colour: Colour,
        scale: float,
        width: float,
        wrap: bool,
        centred: bool,
    ) -> Lettering:
        words = "".join(c if c.isprintable() or c == "\n" else " " for c in words[:_MOST_LETTERS])
        enlarged = math.ceil(_EVEN_PIXELS / (style.size * scale))
        size, room = (round(length * scale * enlarged) for length in (style.size, width))
        font = self._font(font_file(words, style.bold), size)
        while room and not wrap and len(words) > 2 and font.size(words)[0] > room:
            words = words[:-2].rstrip() + "\N{HORIZONTAL ELLIPSIS}"
        font.align = pygame.FONT_CENTER if centred else pygame.FONT_LEFT
        large = font.render(words or " ", True, colour, wraplength=room if wrap else 0)
        pixels = [max(1, round(length / enlarged)) for length in large.get_size()]
        return Lettering(
            picture=pygame.transform.smoothscale(large, pixels) if enlarged > 1 else large,
            rise=round((font.get_ascent() - _BASELINE * size) / enlarged),
            lines=max(1, round(large.get_height() / font.get_linesize())),
        )

    def _font(self, path: str, size: int) -> pygame.Font:
        if (path, size) not in self._fonts:
            self._fonts[path, size] = font = pygame.Font(path, size)
            font.set_linesize(round(size * LINE_SPACING))
        return self._fonts[path, size]
