"""Menus and messages, for the keyboard or the pads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from brainsonfire.ui import Window
from brainsonfire.ui.drawing import DIM, EDGE, GOLD, NIGHT, WHITE, WIDTH, Box, Canvas, Colour, art

_MOVES = {"up": -1, "left": -1, "down": 1, "right": 1, "tab": 1}


@dataclass
class Cursor:
    count: int
    index: int = 0

    def move(self, action: str) -> None:
        self.index = (self.index + _MOVES.get(action, 0)) % self.count


def draw_hint(window: Window, keys: str = "arrows: move     enter: choose     esc: back") -> None:
    pads = "     left pad: next     right pad: choose" if window.pads else ""
    window.canvas.text(keys + pads, (WIDTH / 2, 688), 16, DIM, "centre")


def draw_buttons(canvas: Canvas, options: Sequence[str], chosen: int, top: float = 606) -> None:
    width = min(300, 1180 / len(options) - 16)
    for index, option in enumerate(options):
        centre = WIDTH / 2 + (index - (len(options) - 1) / 2) * (width + 16)
        box = centre - width / 2, top, width, 54
        if index == chosen:
            canvas.box(box, GOLD, 14)
        else:
            canvas.panel(box)
        colour = NIGHT if index == chosen else WHITE
        canvas.text(option, (centre, top + 17), 21, colour, "centre", width - 20)


def draw_message(canvas: Canvas, title: str, lines: Sequence[str], plain: bool = False) -> None:
    art.sky(canvas, plain)
    canvas.text(title, (WIDTH / 2, 84), 44, WHITE, "centre", 1160)
    top = 180.0
    for line in lines:
        top += canvas.text(line, (WIDTH / 2, top), 23, WHITE, "centre", 1040, wrap=True) + 16


def choose(window: Window, options: Sequence[str], draw: Callable[[Canvas], None]) -> str | None:
    """The option chosen, or None for going back. With no one to ask, the first."""
    cursor = Cursor(len(options))
    while True:
        draw(window.canvas)
        draw_buttons(window.canvas, options, cursor.index)
        draw_hint(window)
        for action in window.next_actions() + ([] if window.visible else ["return"]):
            if action in ("return", "escape"):
                return options[cursor.index] if action == "return" else None
            cursor.move(action)


def ask(
    window: Window, title: str, lines: Sequence[str], options: Sequence[str], plain: bool = False
) -> str | None:
    return choose(window, options, lambda canvas: draw_message(canvas, title, lines, plain))


def show(window: Window, title: str, lines: Sequence[str], plain: bool = False) -> None:
    """One frame, to stand while something takes time."""
    draw_message(window.canvas, title, lines, plain)
    window.next_actions()


def draw_row(canvas: Canvas, box: Box, title: str, chosen: bool, colour: Colour = WHITE) -> None:
    canvas.panel(box, GOLD if chosen else EDGE)
    at = box[0] + 24, box[1] + box[3] / 2 - 10
    canvas.text(title, at, 22, GOLD if chosen else colour, width=box[2] - 48)
