"""A question whose answer is typed, such as a folder or a port."""

from collections.abc import Callable
from typing import TypeVar

from brainsonfire.errors import BofError
from brainsonfire.ui import DROPPED, TYPED, Window
from brainsonfire.ui.drawing import BAD, GOLD, WHITE, WIDTH, Canvas, art, styles
from brainsonfire.ui.screens._dialog import draw_buttons, draw_hint, draw_title

_Answer = TypeVar("_Answer")
_TEXT_WIDTH = 960
_MOST_LETTERS = 1000  # longer than any path that someone would type


def ask_text(
    window: Window, title: str, explanation: str, text: str, read: Callable[[str], _Answer]
) -> _Answer | None:
    """Let the user edit `text`, and return what `read` makes of it. None means going back.

    If `read` raises `BofError`, its message is shown and the user can correct the text.
    A file or folder that is dropped on the window gives its path.
    """
    problem = ""
    with window.repeating_keys():
        window.typing = True
        while True:
            _draw(window.canvas, title, explanation, text, problem)
            draw_hint(window, "Enter: done     Delete: clear     Esc: back", pads_steer=False)
            for action in window.next_actions():
                if action == "escape":
                    return None
                if action == "return":
                    try:
                        return read(text.strip())
                    except BofError as error:
                        problem = str(error)
                elif (edited := _edited(text, action)[:_MOST_LETTERS]) != text:
                    text, problem = edited, ""


def _edited(text: str, action: str) -> str:
    if action.startswith(TYPED):
        return text + action.removeprefix(TYPED)
    if action.startswith(DROPPED):
        return action.removeprefix(DROPPED)
    return {"backspace": text[:-1], "delete": ""}.get(action, text)


def _draw(canvas: Canvas, title: str, explanation: str, text: str, problem: str) -> None:
    art.sky(canvas)
    draw_title(canvas, title)
    canvas.panel((110, 170, WIDTH - 220, 350))
    for words, top, colour in (explanation, 205, WHITE), (problem, 405, BAD):
        at = WIDTH / 2, top
        canvas.text(words, at, styles.BODY, colour, "centre", _TEXT_WIDTH, True, most_lines=3)
    canvas.panel((140, 320, WIDTH - 280, 56), GOLD)
    shown = text[-200:] + "|"
    while canvas.measure(shown, styles.BODY)[0] > _TEXT_WIDTH:  # the end is what is being typed
        shown = shown[4:]
    canvas.text(shown, (160, styles.BODY.top_for(348)), styles.BODY, GOLD)
    draw_buttons(canvas, ["Done"], 0)
