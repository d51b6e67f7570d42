"""Menus and messages, for the keyboard or the pads."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from brainsonfire.ui import POINT, Window
from brainsonfire.ui.drawing import (
    DIM,
    EDGE,
    GOLD,
    NIGHT,
    WHITE,
    WIDTH,
    Box,
    Canvas,
    Colour,
    art,
    styles,
)

_OFFERS_SHOWN = 8
_MOVES = {"up": -1, "left": -1, "down": 1, "right": 1, "tab": 1}


@dataclass
class Cursor:
    count: int
    index: int = 0

    def move(self, action: str) -> None:
        if action.startswith(POINT):
            self.index = int(action.removeprefix(POINT))
        self.index = (self.index + _MOVES.get(action, 0)) % self.count


def draw_hint(
    window: Window, keys: str = "arrows: move     enter: choose     esc: back", back: bool = True
) -> None:
    pads = "     left pad: next     right pad: choose" if window.pads else ""
    window.canvas.text(keys + pads, (WIDTH / 2, 688), styles.NOTE, DIM, "centre", 1020)
    if back:
        draw_escape(window.canvas, "< Back")


def draw_escape(canvas: Canvas, title: str) -> None:
    """Draw a button that does what the escape key does."""
    canvas.panel(box := (16, 676, 96, 34))
    canvas.text(title, (64, 687), styles.NOTE, DIM, "centre")
    canvas.spots.append((box, "escape"))


def draw_buttons(canvas: Canvas, options: Sequence[str], chosen: int, top: float = 606) -> None:
    width = min(300, 1180 / len(options) - 16)
    for index, option in enumerate(options):
        centre = WIDTH / 2 + (index - (len(options) - 1) / 2) * (width + 16)
        box = centre - width / 2, top, width, 54
        canvas.spots.append((box, f"{POINT}{index}"))
        if index == chosen:
            canvas.box(box, GOLD, 14)
        else:
            canvas.panel(box)
        colour = NIGHT if index == chosen else WHITE
        canvas.text(option, (centre, top + 17), styles.BODY, colour, "centre", width - 20)


def draw_message(canvas: Canvas, title: str, lines: Sequence[str], plain: bool = False) -> None:
    art.sky(canvas, plain)
    canvas.text(title, (WIDTH / 2, 84), styles.TITLE, WHITE, "centre", 1160)
    top = 180.0
    for line in lines:
        top += (
            canvas.text(line, (WIDTH / 2, top), styles.BODY, WHITE, "centre", 1040, wrap=True) + 16
        )


def choose(
    window: Window,
    options: Sequence[str],
    draw: Callable[[Canvas], None],
    shortcuts: Mapping[str, str] = {},
) -> str | None:
    """Show buttons over what `draw` paints. Returns the chosen option, or None for going back.

    Without a visible window, the first option is chosen at once.
    """
    cursor = Cursor(len(options))
    while True:
        draw(window.canvas)
        draw_buttons(window.canvas, options, cursor.index)
        draw_hint(window)
        for action in window.next_actions() + ([] if window.visible else ["return"]):
            if action in shortcuts:
                return shortcuts[action]
            if action in ("return", "escape"):
                return options[cursor.index] if action == "return" else None
            cursor.move(action)


def ask(
    window: Window, title: str, lines: Sequence[str], options: Sequence[str], plain: bool = False
) -> str | None:
    return choose(window, options, lambda canvas: draw_message(canvas, title, lines, plain))


def show(window: Window, title: str, lines: Sequence[str], plain: bool = False) -> None:
    """Draw a message once. It stays on the screen while the caller does something slow."""
    draw_message(window.canvas, title, lines, plain)
    window.next_actions()


def draw_row(
    canvas: Canvas,
    box: Box,
    title: str,
    index: int,
    chosen: int,
    colour: Colour = WHITE,
    room: float = 0,
) -> None:
    """`room` is kept free at its right."""
    canvas.panel(box, GOLD if index == chosen else EDGE)
    canvas.spots.append((box, f"{POINT}{index}"))
    x, y = box[0] + 24, box[1] + box[3] / 2
    if index == chosen:
        canvas.polygon([(x - 15, y - 6), (x - 15, y + 6), (x - 6, y)], GOLD)
    canvas.text(
        title,
        (x, y - 9),
        styles.BODY,
        GOLD if index == chosen else colour,
        width=box[2] - 36 - room,
    )


class Offer(NamedTuple):
    title: str
    detail: str = ""
    available: bool = True
    """If not, the detail says why."""


def pick_offer(window: Window, title: str, offers: Sequence[Offer]) -> int | None:
    """Show a list. Returns the index of the chosen offer, or None for going back."""
    rows = [*offers, Offer("Back")]
    cursor, first = Cursor(len(rows)), 0
    while True:
        canvas = window.canvas
        art.sky(canvas)
        canvas.text(title, (WIDTH / 2, 60), styles.TITLE, WHITE, "centre", 1160)
        first = min(max(first, cursor.index - _OFFERS_SHOWN + 1), cursor.index)
        for index, offer in list(enumerate(rows))[first : first + _OFFERS_SHOWN]:
            top, colour = 122 + 68 * (index - first), WHITE if offer.available else DIM
            draw_row(canvas, (90, top, 1100, 62), offer.title, index, cursor.index, colour, 780)
            detail = offer.detail if offer.available else f"Not available. {offer.detail}"
            write = partial(
                canvas.text, detail[:200], style=styles.BODY, colour=colour, width=780, wrap=True
            )
            write((396, top + 34 - write((0, 0), opacity=0) / 2))  # measured, and then centred
        draw_hint(window)
        for action in window.next_actions():
            cursor.move(action)
            if action == "escape" or (action, cursor.index) == ("return", len(offers)):
                return None
            if action == "return" and rows[cursor.index].available:
                return cursor.index
