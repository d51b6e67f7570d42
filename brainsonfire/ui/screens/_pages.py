"""More than one screen holds, shown a page at a time."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from brainsonfire.ui import Window
from brainsonfire.ui.drawing import DIM, WIDTH, Box, Canvas, art, styles
from brainsonfire.ui.screens._dialog import CONTENT_BOTTOM, MARGIN, choose

Page = Callable[[Canvas, Box], None]
"""Draws one page in the box that it is given."""
_TOP = 96
_BOX = MARGIN, _TOP, WIDTH - 2 * MARGIN, CONTENT_BOTTOM - _TOP
_PADDING, _INDENT, _PARAGRAPH_GAP = 26, 30, 6
_NEXT, _FIRST, _BACK = "Next page", "First page", "Back"


class _Paragraph(NamedTuple):
    words: str
    indent: float
    top: float
    """From the top of its page's text."""


def show_pages(window: Window, title: str, pages: Sequence[Page]) -> None:
    """Turn the pages until the user goes back."""
    number = 0

    def draw(canvas: Canvas) -> None:
        art.sky(canvas, plain=True)
        canvas.text(title, (MARGIN, 54), styles.HEADING, width=1000)
        if len(pages) > 1:
            place = f"Page {number + 1} of {len(pages)}"
            canvas.text(place, (WIDTH - MARGIN, 62), styles.NOTE, DIM, "right")
        pages[number](canvas, _BOX)

    while True:
        is_last = number == len(pages) - 1
        options = [_BACK, *[_FIRST] * (number > 0)] if is_last else [_NEXT, _BACK]
        if choose(window, options, draw) in (None, _BACK):
            return
        number = (number + 1) % len(pages)


def text_pages(canvas: Canvas, paragraphs: Sequence[str]) -> list[Page]:
    """As many pages as these need. A paragraph that starts with a space is indented."""
    pages: list[list[_Paragraph]] = [[]]
    top = 0.0
    for paragraph in paragraphs:
        words, indent = " ".join(paragraph.split()), _INDENT * paragraph.startswith(" ")
        height = canvas.measure(words, styles.BODY, _BOX[2] - 2 * _PADDING - indent)[1]
        if pages[-1] and top + height > _BOX[3] - 1.5 * _PADDING:
            pages.append([])
            top = 0.0
        pages[-1].append(_Paragraph(words, indent, top))
        top += height + _PARAGRAPH_GAP
    return [partial(_draw_text, paragraphs=page) for page in pages]


def _draw_text(canvas: Canvas, box: Box, paragraphs: Sequence[_Paragraph]) -> None:
    canvas.panel(box)
    for words, indent, top in paragraphs:
        at = box[0] + _PADDING + indent, box[1] + _PADDING + top
        canvas.text(words, at, width=box[2] - 2 * _PADDING - indent, wrap=True)
