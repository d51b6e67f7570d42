import numpy as np
import pygame
import pytest

from brainsonfire.ui.drawing import Canvas, font_file, names_that_fit, styles

WORDS = "strokes Delay Signal"
LARGE_PIXELS = 400  # where a whole pixel is nothing beside a letter


def canvas_of(width):
    pygame.font.init()
    return Canvas(pygame.Surface((width, width * 9 // 16)))


def ink_along(surface):
    """The pixels from left to right at which 5%, 6% and so on of the ink have been passed."""
    so_far = np.cumsum(pygame.surfarray.array_red(surface).sum(axis=1, dtype=float))
    return np.interp(np.linspace(0.05, 0.95, 91), so_far / so_far[-1], np.arange(len(so_far)))


def unevenness(surface):
    """The pixels by which the ink typically strays from where a large rendering has it."""
    font = pygame.Font(font_file(WORDS), LARGE_PIXELS)
    font.set_script("Latn")
    large = font.render(WORDS, True, "white", "black")
    found, ideal = ink_along(surface), ink_along(large)
    return np.std(found - np.polyval(np.polyfit(ideal, found, 1), ideal))


@pytest.mark.parametrize("window_width", [800, 1280])
@pytest.mark.parametrize("style", [styles.NOTE, styles.BODY])
def test_small_letters_are_spaced_as_large_ones_are(style, window_width):
    canvas = canvas_of(window_width)
    canvas.text(WORDS, (10, 10), style)
    plain = pygame.Font(font_file(WORDS), round(style.size * canvas.scale))
    drawn_directly = plain.render(WORDS, True, "white", "black")
    assert unevenness(canvas.surface) < 0.5 < unevenness(drawn_directly)


def test_pairs_of_letters_are_kerned():
    canvas = canvas_of(800)
    pairs, apart = (canvas.measure(words, styles.NOTE)[0] for words in ("AVAVAVAV", "AAAAVVVV"))
    assert pairs < 0.95 * apart


@pytest.mark.parametrize(
    "words", ["one two three " * 9, "x" * 200, "a line\n\nand " + "more " * 30]
)
def test_wrapping_keeps_every_letter_within_the_width(words):
    canvas = canvas_of(800)
    lines = canvas.lines_of(words, styles.BODY, 300)
    assert "".join("".join(lines).split()) == "".join(words.split())
    assert 200 < max(canvas.measure(line, styles.BODY)[0] for line in lines) <= 301
    first, second = canvas.lines_of(words, styles.BODY, 300, most_lines=2)
    assert first == lines[0] and second.endswith("\N{HORIZONTAL ELLIPSIS}")


def test_names_that_do_not_fit_are_counted():
    canvas, names = canvas_of(1280), ["C3", "Cz", "C4", "Pz", "Oz", "Fp1", "Fp2"]
    assert names_that_fit(canvas, "Check ", names, 1000) == "Check C3, Cz, C4, Pz, Oz, Fp1, Fp2"
    assert names_that_fit(canvas, "Check ", names, 290) == "Check C3, Cz and 5 more"
