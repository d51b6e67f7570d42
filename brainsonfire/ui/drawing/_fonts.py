"""Finds the game's typeface, DejaVu Sans, and the system's fonts for letters that it lacks."""

import warnings
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pygame.freetype

# Tried first, as they hold Japanese, Chinese and Korean on Linux, Windows and macOS.
_WIDE_FONTS = ("notosanscjk", "sourcehansans", "yugothic", "microsoftyahei", "malgungothic",
               "hiraginosans", "pingfang", "applesdgothic", "wenquanyi", "droidsans")  # fmt: skip
_MOST_TRIED = 60  # a designer's thousand fonts would hold up the menu


@cache
def own_font_file(bold: bool) -> str:
    """DejaVu Sans comes with matplotlib, which is not imported here because that is slow."""
    matplotlib = find_spec("matplotlib")
    if matplotlib and matplotlib.origin:
        name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
        if (path := Path(matplotlib.origin).parent / "mpl-data/fonts/ttf" / name).is_file():
            return str(path)
    # Some Linux distributions take the fonts out of their matplotlib, and install them for all.
    pygames_own = Path(pygame.__file__).with_name(pygame.font.get_default_font())
    return pygame.font.match_font("dejavusans", bold) or str(pygames_own)


@cache
def _lacks(path: str, letter: str) -> bool:
    with suppress(OSError, pygame.error, UnicodeError):
        return _face(path).get_metrics(letter) == [None]
    return True


@cache
def _face(path: str) -> pygame.freetype.Font:
    pygame.freetype.init()
    return pygame.freetype.Font(path, 12)


@cache
def _system_fonts(bold: bool) -> list[str]:
    with warnings.catch_warnings(action="ignore"):  # a system without fontconfig has none
        names = sorted(
            pygame.font.get_fonts(), key=lambda name: (not name.startswith(_WIDE_FONTS), name)
        )
        paths = (pygame.font.match_font(name, bold) for name in names)
        return list(dict.fromkeys(filter(None, paths)))[:_MOST_TRIED]


def font_file(words: str, bold: bool = False) -> str:
    """The game's own font, unless one of the system's lacks fewer of these letters."""
    letters = {letter for letter in words if not letter.isascii()}
    best = own_font_file(bold)
    fewest = sum(_lacks(best, letter) for letter in letters)
    for path in _system_fonts(bold) if fewest else ():
        if (lacking := sum(_lacks(path, letter) for letter in letters)) < fewest:
            best, fewest = path, lacking
        if not fewest:
            break
    return best
