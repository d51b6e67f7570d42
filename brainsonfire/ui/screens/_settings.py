"""The settings that a player changes most. Each change is remembered at once."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.inputs import KeyboardInput
from brainsonfire.ui import App
from brainsonfire.ui.drawing import DIM, GOLD, WHITE, WIDTH, art, styles
from brainsonfire.ui.screens._binding import bind_buttons, bind_keys
from brainsonfire.ui.screens._dialog import Cursor, ask, draw_hint, draw_row, draw_title
from brainsonfire.ui.screens._latency import OFFSET_KEYS, calibrate_latency
from brainsonfire.ui.screens._text_entry import ask_text


class _Row(NamedTuple):
    title: str
    section: str
    key: str
    values: Sequence[float]
    shown_as: str
    """The format of its value. Empty for a switch."""
    explanation: str


class _Task(NamedTuple):
    """A row that opens a screen of its own."""

    title: str
    value: str
    explanation: str
    run: Callable[[], object]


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
        "Drums' volume",
        "game",
        "drum_volume",
        [step / 10 for step in range(11)],
        "{:.0%}",
        "How loud the drums are beside the music. Turn it down if your own drum is loud enough.",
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
_BY_SENSOR = "Measured with a sensor. To change it, run bof timing again."
_TOP, _ROW_HEIGHT, _ROW_SPACING = 130, 45, 51
_COLUMN_LEFTS, _COLUMN_WIDTH, _TASK_VALUE_WIDTH = (40.0, 647.0), 593, 370


def show_settings(app: App) -> None:
    window = app.window
    back = len(_ROWS) + len(_tasks(app))  # the row for the pads, which have no escape key
    cursor = Cursor(back + bool(window.pads))
    while True:
        _draw(app, cursor.index)
        for action in window.next_actions():
            if action == "escape" or (action, cursor.index) == ("return", back):
                return
            try:
                if action in ("left", "right", "return") and cursor.index < len(_ROWS):
                    _step(app, _ROWS[cursor.index], forward=action != "left")
                elif action == "return":
                    _tasks(app)[cursor.index - len(_ROWS)].run()
                else:
                    cursor.move(action)
            except BofError as error:
                ask(window, "That did not work", [str(error)], ["Back"])


def _tasks(app: App) -> list[_Task]:
    game, gamepad = app.settings.game, app.settings.gamepad
    tasks = [
        _Task(
            "Measure the offsets by tapping",
            "",
            "Tap along for half a minute, and the offsets are set for you.",
            lambda: calibrate_latency(app, app.window.pads or KeyboardInput()),
        )
    ]
    for lane, keys in zip(Lane, (game.left_keys, game.right_keys)):
        how = f"Choose this, and press the keys that are to play the {lane} hand."
        shown = ", ".join(keys).upper()
        tasks.append(_Task(f"{lane.title()} keys", shown, how, partial(bind_keys, app, lane)))
    for lane, buttons in zip(Lane, (gamepad.left_buttons, gamepad.right_buttons)):
        how = f"Choose this, and press the {lane} hand's buttons on a controller or a USB drum."
        shown = ", ".join(buttons).replace("button ", "")
        tasks.append(_Task(f"{lane.title()} buttons", shown, how, partial(bind_buttons, app, lane)))
    folders = ", ".join(Path(folder).name or folder for folder in game.song_folders) or "none"
    how = "The menu lists the songs in this folder, and in the folders inside it."
    return [*tasks, _Task("Song folder", folders, how, partial(_choose_song_folder, app))]


def _choose_song_folder(app: App) -> None:
    """Change the first of the song folders. Any others in the settings file stay."""
    first, *others = app.settings.game.song_folders or [""]
    how = (
        "Type the folder that holds your songs, or drop it on this window. Leave it empty for none."
    )
    if (folder := ask_text(app.window, "Song folder", how, first, _existing_folder)) is not None:
        app.change("game", song_folders=list(dict.fromkeys(filter(None, [folder, *others]))))


def _existing_folder(text: str) -> str:
    if not text:
        return ""
    with suppress(OSError, RuntimeError, ValueError):  # too long, or an unknown user's ~
        path = Path(text.strip("\"'")).expanduser()  # Windows copies a path with quotes around it
        if path.is_dir():
            return str(path.resolve())
    raise BofError(f"There is no folder '{text}'. Check its spelling, or drop it here.")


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


def _draw(app: App, chosen: int) -> None:
    """The values are in the left column, and the rows that open a screen in the right one."""
    canvas, tasks = app.window.canvas, _tasks(app)
    art.sky(canvas)
    draw_title(canvas, "Settings")
    for index, row in enumerate(_ROWS):
        top = _TOP + _ROW_SPACING * index
        draw_row(
            canvas, (_COLUMN_LEFTS[0], top, _COLUMN_WIDTH, _ROW_HEIGHT), row.title, index, chosen
        )
        _draw_value(app, row, _COLUMN_LEFTS[0] + _COLUMN_WIDTH, top)
    shown = [(task.title, task.value) for task in tasks] + [("Back", "")] * bool(app.window.pads)
    for place, (title, value) in enumerate(shown):
        left, top = _COLUMN_LEFTS[1], _TOP + _ROW_SPACING * place
        draw_row(canvas, (left, top, _COLUMN_WIDTH, _ROW_HEIGHT), title, len(_ROWS) + place, chosen)
        at = left + _COLUMN_WIDTH - 20, styles.BODY.top_for(top + _ROW_HEIGHT / 2)
        canvas.text(value, at, styles.BODY, GOLD, "right", _TASK_VALUE_WIDTH)
    explanations = [r.explanation if _measured_ms(app, r) is None else _BY_SENSOR for r in _ROWS]
    explanations += [task.explanation for task in tasks]
    if chosen < len(explanations):
        canvas.panel((110, 606, WIDTH - 220, 50))
        at = WIDTH / 2, styles.BODY.top_for(631)
        canvas.text(explanations[chosen], at, styles.BODY, WHITE, "centre")
    keys = "Up, down: move     Left, right: change     Esc: back"
    draw_hint(app.window, keys, back=not app.window.pads)


def _draw_value(app: App, row: _Row, right: float, top: float) -> None:
    canvas, value = app.window.canvas, _value(app, row)
    words_top = styles.BODY.top_for(top + _ROW_HEIGHT / 2)
    if (measured := _measured_ms(app, row)) is not None:
        canvas.text(f"{measured:+.0f} ms, measured", (right - 20, words_top), align="right")
        return
    shown = row.shown_as.format(value) or ("on" if value else "off")
    canvas.text(shown, (right - 104, words_top), styles.BODY, GOLD, "centre")
    for sign, left, action in ("<", right - 206, "left"), (">", right - 46, "right"):
        canvas.text(sign, (left + 22, words_top), styles.BODY, DIM, "centre")
        canvas.spots.append(((left, top, 44, _ROW_HEIGHT), action))
