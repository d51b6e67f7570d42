"""The flashes, clicks and strokes of `bof timing`.

Each function gives the wall times at which the game takes its events to have happened, stamped as
in a song, or None if the user stops.
"""

import numpy as np

from brainsonfire._base import Floats, now
from brainsonfire.inputs import Input
from brainsonfire.ui import App, Window
from brainsonfire.ui.drawing import GOLD, WIDTH, Canvas, art, styles
from brainsonfire.ui.screens._dialog import choose, draw_hint
from brainsonfire.ui.sound import RATE_HZ, Track

_CORNER = 0, 0, 180, 180
_QUIET_SECONDS = 1.0  # before the first event and after the last, for the slowest response
_GAP_SECONDS = 0.4, 0.75  # irregular, so that only one delay fits, and under 3 flashes a second
_FLASH_SECONDS = 0.06, 0.3  # irregular too, so that a flash's end cannot pass for its start
_CLICK_SECONDS = 0.004  # a square pulse this long survives an EEG amplifier's low-pass filter
_CLICK_LEVEL = 2.0
_READINGS = 5  # of the sound card's position around a click, whose median dates it
_PATIENCE_SECONDS = 15.0  # without a stroke, after which the pads' test ends
_SET_UP = {
    "screen": "Screen: tape a photodiode over the black square, which will flash.",
    "sound": "Sound: put a microphone at the speaker, or a cable from the headphone socket.",
    "pads": "Pads: tape a piezo to one pad, and strike it when you are asked to.",
}


def introduce_timing(window: Window, parts: list[str]) -> bool:
    """Say where the sensors go. Returns whether to start."""
    lines = [
        "Each sensor goes to a spare channel of the amplifier. Any one of them will do.",
        *(_SET_UP[part] for part in parts),
        "Nobody may wear the electrodes while a cable joins the amplifier to the computer.",
    ]

    def draw(canvas: Canvas) -> None:
        _draw_words(canvas, "Measure the rig's delays", lines)
        if "screen" in parts:
            _draw_corner(canvas, is_lit=False)

    return choose(window, ["Start"], draw) is not None


def show_flashes(app: App, count: int) -> list[float] | None:
    """A flash is stamped when its first frame is begun, which is when a song reads its clock."""
    app.say("Flashing the top left corner.")
    starts = now() + _irregular_times(count)
    lengths = _shuffled(_FLASH_SECONDS, count)
    stamps: list[float] = []
    lit_until = 0.0
    while (wall := now()) < starts[-1] + _QUIET_SECONDS:
        if len(stamps) < count and wall >= starts[len(stamps)]:
            lit_until = wall + lengths[len(stamps)]
            stamps.append(wall)
        words = "Keep the photodiode on the corner."
        if not _next_frame(app.window, "Screen", words, len(stamps) / count, wall < lit_until):
            return None
    return stamps


def play_clicks(app: App, count: int) -> list[float] | None:
    """A click is stamped by the sound card's position, which a song's clock follows too."""
    app.say("Clicking.")
    speaker, times = app.speaker, _irregular_times(count)
    end = times[-1] + _QUIET_SECONDS
    track = Track(0, end)
    for time in times:
        track.add(time, np.ones(round(_CLICK_SECONDS * RATE_HZ), np.float32), _CLICK_LEVEL)
    speaker.load(track)
    speaker.cue(0)
    speaker.play()
    give_up, readings = now() + 2 * end, []  # in case the card stalls
    try:
        while (position := speaker.handed_over()) is not None and (wall := now()) < give_up:
            readings.append((position, wall))
            if not _next_frame(app.window, "Sound", "Keep the room quiet.", position / end):
                return None
    finally:
        speaker.stop()
    if not readings:
        return []
    positions, walls = np.array(readings).T
    return [
        float(time + np.median((walls - positions)[np.argsort(abs(positions - time))[:_READINGS]]))
        for time in times
    ]


def take_strokes(app: App, pads: Input, count: int) -> list[float] | None:
    """It ends early if no stroke comes for a while."""
    words = f"Strike the pad with the piezo {count} times, firmly and at an uneven pace."
    app.say(words)
    stamps: list[float] = []
    newest = now()
    while now() < newest + (_PATIENCE_SECONDS if len(stamps) < count else _QUIET_SECONDS):
        for hit in pads.poll()[: count - len(stamps)]:
            stamps.append(newest := hit.time)
        if not _next_frame(app.window, "Pads", pads.problem() or words, len(stamps) / count):
            return None
    return stamps


def _shuffled(span: tuple[float, float], count: int) -> Floats:
    """Evenly spread values in random order. Unlike random ones, they never bunch up."""
    return np.random.default_rng().permutation(np.linspace(*span, count))


def _irregular_times(count: int) -> Floats:
    return _QUIET_SECONDS + np.r_[0, np.cumsum(_shuffled(_GAP_SECONDS, count - 1))]


def _next_frame(
    window: Window, title: str, words: str, done: float, is_lit: bool | None = None
) -> bool:
    """Show a test's progress, with the corner unless `is_lit` is None. False after Esc."""
    _draw_words(window.canvas, title, [words])
    window.canvas.bar((WIDTH / 2 - 200, 340, 400, 8), done, GOLD)
    if is_lit is not None:
        _draw_corner(window.canvas, is_lit)
    draw_hint(window, "Esc: stop", back=False)
    return all(key.name != "escape" for key in window.next_frame())


def _draw_words(canvas: Canvas, title: str, lines: list[str]) -> None:
    art.sky(canvas, plain=True)
    canvas.text(title, (WIDTH / 2, 190), styles.TITLE, align="centre")
    top = 270.0
    for line in lines:
        top += 20 + canvas.text(line, (WIDTH / 2, top), align="centre", width=1100, wrap=True)


def _draw_corner(canvas: Canvas, is_lit: bool) -> None:
    canvas.box(_CORNER, (255, 255, 255) if is_lit else (0, 0, 0))
    canvas.box(_CORNER, GOLD, line=2)
