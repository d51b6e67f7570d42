"""pygame's own font, and the system's for letters that it lacks."""

import warnings
from contextlib import suppress
from functools import cache

import pygame.freetype

_OWN_FONT_SCALE = 0.6875  # pygame shrinks its own font by this, and no other
# Tried first, as they hold Japanese, Chinese and Korean on Linux, Windows and macOS.
_WIDE_FONTS = ("notosanscjk", "sourcehansans", "yugothic", "microsoftyahei", "malgungothic",
               "hiraginosans", "pingfang", "applesdgothic", "wenquanyi", "droidsans")  # fmt: skip
_MOST_TRIED = 60


@cache
def _lacks(path: str | None, letter: str) -> bool:
    with suppress(OSError, pygame.error, UnicodeError):
        return _face(path).get_metrics(letter) == [None]
    return True


@cache
def _face(path: str | None) -> pygame.freetype.Font:
    pygame.freetype.init()
    return pygame.freetype.Font(path, 12)


@cache
def _system_fonts() -> list[str]:
    with warnings.catch_warnings(action="ignore"):  # a system without fontconfig has none
        names = sorted(
            pygame.font.get_fonts(), key=lambda name: (not name.startswith(_WIDE_FONTS), name)
        )
        paths = (pygame.font.match_font(name, bold=True) for name in names)
        return list(dict.fromkeys(filter(None, paths)))[:_MOST_TRIED]


def font_file(words: str) -> str | None:
    """The font that lacks fewest of these letters. None is pygame's own."""
    letters = {letter for letter in words if not letter.isascii()}
    best, fewest = None, sum(_lacks(None, letter) for letter in letters)
    for path in _system_fonts() if fewest else ():
        if (lacking := sum(_lacks(path, letter) for letter in letters)) < fewest:
            best, fewest = path, lacking
        if not fewest:
            break
    return best


def open_font(path: str | None, pixels: int) -> pygame.Font:
    return pygame.Font(path, max(1, round(pixels * _OWN_FONT_SCALE)) if path else pixels)
