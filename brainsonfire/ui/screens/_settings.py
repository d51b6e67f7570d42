"""The settings that a player changes most. Each change is remembered at once."""

from collections.abc import Sequence
from typing import NamedTuple

from brainsonfire.errors import BofError
from brainsonfire.inputs import KeyboardInput
from brainsonfire.ui import App
from brainsonfire.ui.drawing import DIM, GOLD, WHITE, WIDTH, art, styles
from brainsonfire.ui.screens._dialog import Cursor, ask, draw_hint, draw_row, draw_title
from brainsonfire.ui.screens._latency import OFFSET_KEYS, calibrate_latency


class _Row(NamedTuple):
    title: str
    section: str
    key: str
    values: Sequence[float]
    shown_as: str
    """The format of its value. Empty for a switch."""
    explanation: str


_OFFSETS = range(-100, 401, 5)
_ROWS = (
    _Row(
        "Volume",
        "game",
        "volume",
        [step / 10 for step in range(11)],
        "{:.0%}",
        "How loud the music and the drums are.",
    ),
    _Row(
        "Hit window",
        "game",
        "hit_window_ms",
        range(50, 251, 25),
        "\u00b1{:g} ms",
        "How early or late a hit may be and still count. Wider is easier.",
    ),
    _Row(
        "Time on the highway",
        "game",
        "scroll_seconds",
        (1, 1.5, 2, 2.5, 3, 4),
        "{:g} s",
        "How long you see a note before it is due. Longer makes the notes slower.",
    ),
    _Row(
        "Plain laboratory look",
        "game",
        "plain",
        (False, True),
        "",
        "No flashes, and both sides alike, since what you see also shows in the EEG.",
    ),
    _Row(
        "Full screen (F11)",
        "game",
        "fullscreen",
        (False, True),
        "",
        "Fill the whole screen. F11 does this anywhere in the game.",
    ),
    _Row(
        "Audio offset",
        "offsets",
        "audio_ms",
        _OFFSETS,
        "{:+g} ms",
        "How late you hear the sound. Raise it for wireless headphones.",
    ),
    _Row(
        "Display offset",
        "offsets",
        "display_ms",
        _OFFSETS,
        "{:+g} ms",
        "How late you see the picture. Raise it for a slow screen, such as a television.",
    ),
    _Row(
        "Input offset",
        "offsets",
        "input_ms",
        _OFFSETS,
        "{:+g} ms",
        "How late you tend to strike. It moves the hit window, and never a recording's times.",
    ),
)
_MEASURE = "Measure the offsets by tapping"
_MEASURE_EXPLAINED = "Tap along for half a minute, and the offsets are set for you."
_BY_SENSOR = "Measured with a sensor. To change it, run bof timing again."
_TOP, _ROW_HEIGHT, _ROW_SPACING = 120, 43, 48


def show_settings(app: App) -> None:
    window = app.window
    # The pads have no escape key.
    titles = [*(row.title for row in _ROWS), _MEASURE, *["Back"] * bool(window.pads)]
    cursor = Cursor(len(titles))
    while True:
        _draw(app, titles, cursor.index)
        for action in window.next_actions():
            if action == "escape" or (action, titles[cursor.index]) == ("return", "Back"):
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


def _measured_ms(app: App, row: _Row) -> float | None:
    """The rig's measured delay, if one has taken the place of this row's offset."""
    delays = app.settings.rig_delays().items()
    return next((delay.ms for part, delay in delays if OFFSET_KEYS.get(part) == row.key), None)


def _step(app: App, row: _Row, forward: bool) -> None:
    """Change a setting to its next value. It wraps around, so that one pad reaches every value."""
    if _measured_ms(app, row) is not None:
        return
    current, values = _value(app, row), row.values if forward else row.values[::-1]
    value = next((v for v in values if (v > current if forward else v < current)), values[0])
    if row.key == "fullscreen":
        app.window.set_fullscreen(bool(value))
    app.change(row.section, **{row.key: value})


def _draw(app: App, titles: Sequence[str], chosen: int) -> None:
    canvas = app.window.canvas
    art.sky(canvas)
    draw_title(canvas, "Settings")
    for index, title in enumerate(titles):
        top = _TOP + _ROW_SPACING * index
        draw_row(canvas, (340, top, 600, _ROW_HEIGHT), title, index, chosen)
        if index < len(_ROWS):
            value, words_top = _value(app, _ROWS[index]), styles.BODY.top_for(top + _ROW_HEIGHT / 2)
            if (measured := _measured_ms(app, _ROWS[index])) is not None:
                canvas.text(f"{measured:+.0f} ms, measured", (920, words_top), align="right")
                continue
            shown = _ROWS[index].shown_as.format(value) or ("on" if value else "off")
            canvas.text(shown, (836, words_top), styles.BODY, GOLD, "centre")
            for sign, left, action in ("<", 734, "left"), (">", 894, "right"):
                canvas.text(sign, (left + 22, words_top), styles.BODY, DIM, "centre")
                canvas.spots.append(((left, top, 44, _ROW_HEIGHT), action))
    explanations = [r.explanation if _measured_ms(app, r) is None else _BY_SENSOR for r in _ROWS]
    explanations.append(_MEASURE_EXPLAINED)
    if chosen < len(explanations):
        canvas.panel((110, 606, WIDTH - 220, 50))
        at = WIDTH / 2, styles.BODY.top_for(631)
        canvas.text(explanations[chosen], at, styles.BODY, WHITE, "centre")
    keys = "Up, down: move     Left, right: change     Esc: back"
    draw_hint(app.window, keys, back="Back" not in titles)
