"""The demo's last screen: what to try next."""

from collections.abc import Mapping

from brainsonfire.ui import Window
from brainsonfire.ui.drawing import DIM, GOLD, WHITE, WIDTH, Canvas, art, styles
from brainsonfire.ui.screens._dialog import draw_buttons, draw_hint


def show_next_steps(window: Window, commands: Mapping[str, str]) -> None:
    """`commands` has, for each command, what it does. It needs a visible window."""
    while window.visible:
        _draw_commands(window.canvas, commands)
        draw_buttons(window.canvas, ["Close"], 0)
        draw_hint(window, "Enter or Esc: close", back=False)
        if {"return", "escape"} & set(window.next_actions()):
            return


def _draw_commands(canvas: Canvas, commands: Mapping[str, str]) -> None:
    art.sky(canvas)
    canvas.text("What to try next", (WIDTH / 2, 76), styles.TITLE, WHITE, "centre")
    hint = "Type one of these in the terminal, where they are listed too."
    canvas.text(hint, (WIDTH / 2, 134), styles.BODY, DIM, "centre")
    for row, (command, purpose) in enumerate(commands.items()):
        top = 184 + 100 * row
        canvas.panel((310, top, 660, 88))
        canvas.text(command, (334, top + 18), styles.STRONG, GOLD)
        canvas.text(purpose, (334, top + 52), styles.BODY)
