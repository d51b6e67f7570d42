"""Turns words into pictures, with evenly spaced letters at any size of window."""

import math
from bisect import bisect_right
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import pygame

from brainsonfire.ui.drawing._fonts import font_file
from brainsonfire.ui.drawing.colours import Colour
from brainsonfire.ui.drawing.styles import Style

_BASELINE = 0.78  # below the top of a line, in times the font's size: just over a capital's height
# SDL starts each letter on a whole pixel, which spaces small text unevenly. So text is set at this
# size in pixels or more, where half a pixel does not show, and then scaled down.
_EVEN_PIXELS = 48
_MOST_LETTERS = 1500  # more would not fit on any screen
_MOST_CACHED = 1500
_ELLIPSIS = "\N{HORIZONTAL ELLIPSIS}"


class Lettering(NamedTuple):
    picture: pygame.Surface
    rise: int
    """How many pixels of the picture lie above the top of its first line."""


class Typesetter:
    """Sets text. Widths are in the canvas's units, and `scale` is the pixels to each of those.

    It keeps what it has set, since most text stays the same from frame to frame.
    """

    def __init__(self) -> None:
        self._fonts: dict[tuple[str, int], pygame.Font] = {}
        self.lines = lru_cache(_MOST_CACHED)(self._lines)
        self.width = lru_cache(_MOST_CACHED)(self._width)
        self.lettering = lru_cache(_MOST_CACHED)(self._lettering)

    def _lines(
        self, words: str, style: Style, scale: float, width: float, most_lines: int | None
    ) -> tuple[str, ...]:
        """Break into lines of `width`, unless that is 0. An ellipsis marks what is left out."""
        words = "".join(c if c.isprintable() or c == "\n" else " " for c in words[:_MOST_LETTERS])
        if not width:
            return tuple(words.split("\n"))
        lines: list[str] = []
        rest = words.rstrip("\n")
        while rest or not lines:
            paragraph = rest.partition("\n")[0]
            end = self._letters_that_fit(paragraph, style, scale, width)
            if len(lines) + 1 == most_lines and end < len(rest):
                end = self._letters_that_fit(paragraph, style, scale, width, _ELLIPSIS)
                return (*lines, paragraph[:end].rstrip() + _ELLIPSIS)
            if end < len(paragraph) and (space := paragraph.rfind(" ", 1, end + 1)) > 0:
                end = space  # a word is only broken if it is longer than a line
            lines.append(paragraph[:end])
            rest = rest[end:].lstrip(" ").removeprefix("\n")
        return tuple(lines)

    def _letters_that_fit(
        self, line: str, style: Style, scale: float, width: float, ending: str = ""
    ) -> int:
        font, enlarged = self._font(line, style, scale)
        room = round(width * scale * enlarged)
        if font.size(line + ending)[0] <= room:
            return len(line)
        counts = range(1, len(line) + 1)
        return max(1, bisect_right(counts, room, key=lambda n: font.size(line[:n] + ending)[0]))

    def _width(self, lines: tuple[str, ...], style: Style, scale: float) -> float:
        font, enlarged = self._font("".join(lines), style, scale)
        return max(font.size(line)[0] for line in lines) / (scale * enlarged)

    def _lettering(
        self, lines: tuple[str, ...], style: Style, scale: float, colour: Colour, centred: bool
    ) -> Lettering:
        words = "\n".join(lines)
        font, enlarged = self._font("".join(lines), style, scale)
        font.align = pygame.FONT_CENTER if centred else pygame.FONT_LEFT
        large = font.render(words or " ", True, colour)
        pixels = [max(1, round(length / enlarged)) for length in large.get_size()]
        return Lettering(
            picture=pygame.transform.smoothscale(large, pixels) if enlarged > 1 else large,
            rise=round(font.get_ascent() / enlarged - _BASELINE * style.size * scale),
        )

    def _font(self, words: str, style: Style, scale: float) -> tuple[pygame.Font, int]:
        """A font that has these letters, and how many times larger it is than they will be."""
        enlarged = math.ceil(_EVEN_PIXELS / (style.size * scale))
        path, size = font_file(words, style.bold), round(style.size * scale * enlarged)
        if (path, size) not in self._fonts:
            self._fonts[path, size] = font = pygame.Font(path, size)
            font.set_linesize(round(style.line_height * scale * enlarged))
            # HarfBuzz kerns only once it is told the script. An SDL without it kerns by itself.
            with suppress(pygame.error):
                font.set_script("Latn")
        return self._fonts[path, size], enlarged
