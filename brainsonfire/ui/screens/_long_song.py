"""The screen on which a song of long notes is played."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from brainsonfire._base import ALL_SIGNALS_NOTE, Say, now
from brainsonfire.charts import IMAGERY_LESSON
from brainsonfire.config import Settings
from brainsonfire.events import InputKind, Lane
from brainsonfire.ui import Key, Playthrough, Side, Window
from brainsonfire.ui.drawing import (
    BAD,
    DIM,
    GOLD,
    HEIGHT,
    WHITE,
    WIDTH,
    Canvas,
    LongNoteView,
    draw_backdrop,
    styles,
)
from brainsonfire.ui.screens._dialog import draw_escape
from brainsonfire.ui.screens._song import SongScreen

_HINTS: dict[str, str] = {
    InputKind.IMAGERY: "Feel the named hand squeeze. Keep hands, jaw and eyes still.",
    InputKind.GAMEPAD: "Hold the named hand's button, or roll on its drum, until the ring closes.",
    InputKind.MIDI_DRUMS: "Roll on the named pad until the ring closes.",
}
_LESSON_TIPS = "Let go", "Loosen your jaw", "Eyes on this spot", "Feel the squeeze", "Arms heavy"
"""One for each rest of the lesson, in turn. They are short enough to be read without a glance."""
_MESSAGE_TOP, _MESSAGE_WIDTH = 622, 860
_STANDING_LEFT, _STANDING_WIDTH = 50, 370


class LongSongScreen(SongScreen):
    """It pauses, waits and takes keys as the drum game does, and draws all in the middle."""

    count_top = 367

    def __init__(self, window: Window, play: Playthrough, settings: Settings, say: Say) -> None:
        super().__init__(window, play, settings, say)
        self._steerers = [side.steerer for side in play.sides if side.steerer]
        self._views = [
            LongNoteView(side.chart, steerer.judge, self._plain, place, _tips_for(side))
            for side, steerer, place in zip(
                play.sides, self._steerers, [-1, 1] if self._duel else [0]
            )
        ]
        for view in self._views:
            view.blind = self._window.blind
        self._held: dict[str, Key] = {}
        if not self._shared_keys:
            left, right = settings.game.left_keys[0].title(), settings.game.right_keys[0].title()
            self._key_hint = f"Hold {left} for LEFT and {right} for RIGHT, until the ring closes."

    def _press(self, key: Key) -> None:
        if self._lanes_of(key):  # a lean has no threshold, so the keys for sensitivity do nothing
            super()._press(key)
            self._held[key.name] = key

    def _release_keys(self) -> None:
        for name in [name for name in self._held if name not in self._window.keys_down]:
            released = set(self._lanes_of(self._held.pop(name)))
            still_held: set[tuple[Side, Lane]] = set()
            still_held.update(*map(self._lanes_of, self._held.values()))
            for side, lane in released - still_held:
                side.key_released(lane, now())

    def _step(self) -> None:
        """The views read the judges for themselves. Strays only let the pads ask for a pause."""
        self._release_keys()
        for side, judgements in zip(self._play.sides, self._play.step()):
            if side.source is self._window.pads:
                self._pad_judgements.extend(judgements)

    def _draw_scene(self) -> None:
        play, canvas = self._play, self._window.canvas
        if canvas is not self._warmed and not play.clock.running:
            self._views[0].warm_up(canvas)
            self._warmed = canvas
        time = play.clock.shown(now())
        draw_backdrop(canvas, self._plain)
        for view, steerer, name in zip(self._views, self._steerers, play.names):
            view.draw(canvas, time, steerer.drummed_at, name if self._duel else "")
        banners = dict.fromkeys(filter(None, [side.source.banner for side in play.sides]))
        words, colour = (" ".join(banners), GOLD) if banners else (play.chart.name, DIM)
        if banners or not self._plain:
            at = WIDTH / 2, 48
            canvas.text(words, at, styles.NOTE, colour, "centre", 1160, wrap=True, most_lines=2)
        if self._keeps_standing(play.sides[0]):
            _draw_standing(canvas, play.sides[0].source.about)
        self._window.poll()

    def _keeps_standing(self, side: Side) -> bool:
        """A recording that plays alone has no eyes to distract, so words may stand beside it."""
        return bool(side.source.banner and side.source.about) and not self._duel

    def _shows_about(self, side: Side, time: float) -> bool:
        return super()._shows_about(side, time) and not self._keeps_standing(side)

    def _draw_notices(self, canvas: Canvas, time: float) -> None:
        """One message at a time, below the score."""
        sides = self._play.sides
        if not self._plain and time < 0:  # later it would draw the eyes aside
            draw_escape(canvas, "Pause")
        troubles = [
            f"{name}: {trouble}" if self._duel else trouble
            for name, side in zip(self._play.names, sides)
            if (trouble := _trouble(side))
        ]
        if troubles and not self._problem:
            words, colour = " ".join(troubles), BAD
        elif time < self._play.chart.long_notes[0].time and not self._problem:
            hints = _HINTS | {InputKind.KEYBOARD: self._key_hint}
            live = [side.source for side in sides if side.is_live]
            words = "\n".join(dict.fromkeys(hints.get(source.name, "") for source in live)).strip()
            colour = GOLD
        else:
            words = ALL_SIGNALS_NOTE * any(side.source.signals == "all" for side in sides)
            colour = DIM
        at = WIDTH / 2, _MESSAGE_TOP
        canvas.text(words, at, styles.BODY, colour, "centre", _MESSAGE_WIDTH, True, most_lines=3)


def _tips_for(side: Side) -> Sequence[str]:
    is_lesson = Path(side.chart.path or "").name == IMAGERY_LESSON
    by_thought = side.is_live and side.source.name == InputKind.IMAGERY
    return _LESSON_TIPS if is_lesson and by_thought else ()


def _draw_standing(canvas: Canvas, about: Sequence[str]) -> None:
    """A panel at the left: whose recording it is, and then where they stand."""
    width, gap = _STANDING_WIDTH - 40, 14
    rows = [(about[0], styles.STRONG, GOLD), *((line, styles.BODY, WHITE) for line in about[1:])]
    height = 30 + sum(canvas.measure(line, style, width)[1] + gap for line, style, _ in rows)
    top = (HEIGHT - height) / 2
    canvas.panel((_STANDING_LEFT, top, _STANDING_WIDTH, height))
    for line, style, colour in rows:
        at = _STANDING_LEFT + 20, top + 24
        top += gap + canvas.text(line, at, style, colour, width=width, wrap=True)


def _trouble(side: Side) -> str | None:
    """What is wrong with this player's signal, though the song goes on."""
    if not (view := side.source.decoder):
        return side.source.notice()
    if view.detail:
        return view.detail
    if view.signal != "ok":
        return f"The EEG signal is {view.signal}."
    return f"Bad electrodes: {' '.join(view.bad_channels)}." if view.bad_channels else None
