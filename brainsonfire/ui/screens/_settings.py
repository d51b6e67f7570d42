"""The settings that a player changes most. Each change is remembered at once."""

from collections.abc import Sequence
from typing import NamedTuple

from brainsonfire.errors import BofError
from brainsonfire.inputs import KeyboardInput
from brainsonfire.ui import App
from brainsonfire.ui.drawing import DIM, GOLD, WHITE, WIDTH, art, styles
from brainsonfire.ui.screens._dialog import Cursor, ask, draw_hint, draw_row
from brainsonfire.ui.screens._latency import calibrate_latency


class _Row(NamedTuple):
    title: str
    section: str
    key: str
    values: Sequence[float]
    shown_as: str = ""


_OFFSETS = range(-100, 401, 5)
_ROWS = (
    _Row("Volume", "game", "volume", [step / 10 for step in range(11)], "{:.0%}"),
    _Row("Hit window", "game", "hit_window_ms", range(50, 251, 25), "\u00b1{:g} ms"),
    _Row("Time on the highway", "game", "scroll_seconds", (1, 1.5, 2, 2.5, 3, 4), "{:g} s"),
    _Row("Plain laboratory look", "game", "plain", (False, True)),
    _Row("Full screen (F11)", "game", "fullscreen", (False, True)),
    _Row("Audio offset", "offsets", "audio_ms", _OFFSETS, "{:+g} ms"),
    _Row("Display offset", "offsets", "display_ms", _OFFSETS, "{:+g} ms"),
    _Row("Input offset", "offsets", "input_ms", _OFFSETS, "{:+g} ms"),
)
_COMMANDS = ("Measure the offsets by tapping", "Back")


def show_settings(app: App) -> None:
    window, cursor = app.window, Cursor(len(_ROWS) + len(_COMMANDS))
    while True:
        _draw(app, cursor.index)
        for action in window.next_actions():
            if action == "escape" or (action, cursor.index) == ("return", cursor.count - 1):
                return
            try:
                if action in ("left", "right", "return") and cursor.index < len(_ROWS):
                    _step(app, _ROWS[cursor.index], forward=action != "left")
                elif action == "return":
                    calibrate_latency(app, window.pads or KeyboardInput())
                else:
                    cursor.move(action)
            except BofError as error:
                ask(window, "That did not work", [str(error)], ["Back"])


def _value(app: App, row: _Row) -> float:
    return getattr(getattr(app.settings, row.section), row.key)


def _step(app: App, row: _Row, forward: bool) -> None:
    """Change a setting to its next value. It wraps around, so that one pad reaches every value."""
    current, values = _value(app, row), row.values if forward else row.values[::-1]
    value = next((v for v in values if (v > current if forward else v < current)), values[0])
    if row.key == "fullscreen":
        app.window.set_fullscreen(bool(value))
    app.change(row.section, **{row.key: value})


def _draw(app: App, chosen: int) -> None:
    canvas = app.window.canvas
    art.sky(canvas)
    canvas.text("Settings", (WIDTH / 2, 54), styles.TITLE, WHITE, "centre")
    for index, title in enumerate([row.title for row in _ROWS] + [*_COMMANDS]):
        top = 124 + 54 * index
        draw_row(canvas, (340, top, 600, 46), title, index, chosen)
        if index < len(_ROWS):
            value = _value(app, _ROWS[index])
            shown = _ROWS[index].shown_as.format(value) or ("on" if value else "off")
            canvas.text(shown, (840, top + 14), styles.BODY, GOLD, "centre")
            for sign, left, action in ("<", 742, "left"), (">", 894, "right"):
                canvas.text(sign, (left + 22, top + 13), styles.BODY, DIM, "centre")
                canvas.spots.append(((left, top, 44, 46), action))
    draw_hint(app.window, "up / down: move     left / right: change     esc: back")
