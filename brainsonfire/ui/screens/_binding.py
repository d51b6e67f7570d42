"""Binding a hand's keys or controller buttons, by pressing them."""

from collections.abc import Callable

from brainsonfire._base import now
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.inputs import CONTROLLERS, NO_CONTROLLER, Press, rebind_gamepads
from brainsonfire.ui import DROPPED, POINT, TYPED, App, Window, key_lanes
from brainsonfire.ui.drawing import BAD, DIM, LANE_COLOURS, WHITE, WIDTH, art, styles
from brainsonfire.ui.screens._dialog import draw_buttons, draw_hint, draw_title

_IDLE_SECONDS = 8  # someone at a drum has no Enter key, so the screen also ends by itself
_TAKEN_KEYS = "up", "down", "+", "-", "="  # the mouse wheel and the sensitivity
_OTHER = {Lane.LEFT: Lane.RIGHT, Lane.RIGHT: Lane.LEFT}


def bind_keys(app: App, lane: Lane) -> None:
    """The keys that are pressed take the place of this hand's keys."""

    def refusal(name: str) -> str:
        if name in _TAKEN_KEYS:
            return f"The game needs {name.upper()} for something else."
        try:
            key_lanes(app.settings.game.model_copy(update={f"{lane}_keys": [name]}))
        except BofError:
            if key_lanes(app.settings.game).get(name) == _OTHER[lane]:
                return f"{name.upper()} plays the {_OTHER[lane]} hand. Choose another key."
            return "That key has no name that could be stored. Choose another."
        return ""

    def keys_among(actions: list[str]) -> list[str]:
        return [action for action in actions if not action.startswith((TYPED, POINT, DROPPED))]

    if keys := _collect(app.window, lane, "key", keys_among, refusal):
        app.change("game", **{f"{lane}_keys": keys})


def bind_buttons(app: App, lane: Lane) -> None:
    """The buttons, triggers or hat directions that are pressed take the place of this hand's."""
    if not CONTROLLERS.look():
        raise BofError(NO_CONTROLLER)
    before = app.settings.gamepad
    presses: list[Press] = []

    def refusal(control: str) -> str:
        if before.lane_of(control) == _OTHER[lane]:
            return f"{control.upper()} plays the {_OTHER[lane]} hand. Choose another button."
        return ""

    first_way: dict[str, str] = {}

    def new_controls(_actions: list[str]) -> list[str]:
        # Only an axis's first direction counts: a stick that springs back, or a trigger whose
        # rest SDL got wrong, also goes the other way.
        controls = [
            control
            for _, control, is_down, _ in presses
            if is_down and first_way.setdefault(control.rstrip("+-"), control) == control
        ]
        presses.clear()
        return controls

    CONTROLLERS.listeners.append(presses.append)
    try:
        buttons = _collect(app.window, lane, "button", new_controls, refusal)
    finally:
        CONTROLLERS.listeners.remove(presses.append)
    if buttons:
        app.change("gamepad", **{f"{lane}_buttons": buttons})
        rebind_gamepads(before, app.settings.gamepad)


def _collect(
    window: Window,
    lane: Lane,
    thing: str,
    pressed: Callable[[list[str]], list[str]],
    refusal: Callable[[str], str],
) -> list[str]:
    """Gather names until Enter, or until nothing more is pressed. Empty if the user backs out.

    `pressed` is given each frame's actions, and returns the names of what went down in it.
    """
    chosen: list[str] = []
    problem, ends_at = "", now() + _IDLE_SECONDS
    window.typing = True  # so that the space bar can be bound
    try:
        while now() < ends_at:
            _draw(window, lane, thing, chosen, problem, ends_at - now())
            actions = [key.name for key in window.next_frame()]
            if window.pads:
                window.pads.poll()  # these hits must not steer the next screen
            for name in pressed([a for a in actions if a not in ("escape", "return")]):
                problem, ends_at = refusal(name), now() + _IDLE_SECONDS
                if not problem and name not in chosen:
                    chosen.append(name)
            if "escape" in actions:
                return []
            if "return" in actions:
                break
    finally:
        window.typing = False
    return chosen


def _draw(
    window: Window, lane: Lane, thing: str, chosen: list[str], problem: str, seconds_left: float
) -> None:
    canvas = window.canvas
    art.sky(canvas)
    draw_title(canvas, f"The {lane} hand's {thing}s")
    canvas.panel((110, 170, WIDTH - 220, 350))
    outcome = "These are kept" if chosen else "The old ones stay"
    for words, top, style, colour in (
        (f"Press each {thing} that is to play the {lane} hand.", 205, styles.HEADING, WHITE),
        (", ".join(chosen).upper() or "None yet", 300, styles.HEADING, LANE_COLOURS[lane]),
        (problem, 390, styles.BODY, BAD),
        (f"{outcome} if you wait {seconds_left:.0f} s.", 465, styles.NOTE, DIM),
    ):
        canvas.text(words, (WIDTH / 2, top), style, colour, "centre", 1000)
    draw_buttons(canvas, ["Done"], 0)
    draw_hint(window, "Enter: done     Esc: cancel", pads_steer=False)
