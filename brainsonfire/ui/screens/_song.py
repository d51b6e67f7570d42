"""The screen on which a song is played."""

from __future__ import annotations

import math
from collections import deque
from enum import Enum, auto
from statistics import fmean

import pygame

from brainsonfire._base import Say, now
from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind, Lane
from brainsonfire.game import Judgement
from brainsonfire.ui import Key, Playthrough, Side, Window
from brainsonfire.ui.drawing import (
    BAD,
    DIM,
    WHITE,
    WIDTH,
    Canvas,
    Highway,
    captions,
    hud,
    styles,
)
from brainsonfire.ui.screens._dialog import choose, draw_escape

_RESUME_SECONDS = 1.5
_UNATTENDED_SECONDS = 30.0
_SENSITIVITY_KEYS = {"up": (1, 0), "down": (-1, 0), "=": (1, -1), "+": (1, -1), "-": (-1, -1)}
"""For each key, the steps of sensitivity, and the index of the decoder that they go to."""


class Ending(Enum):
    """How a song came to its end."""

    FINISHED = auto()
    RESTART = auto()
    QUIT = auto()


def _both(*keys: str) -> str:
    return " and ".join(key.title() for key in keys)


class SongScreen:
    count_top = 336
    """Where the count-in is written."""

    def __init__(
        self,
        window: Window,
        play: Playthrough,
        settings: Settings,
        say: Say,
        commentary: captions.Commentary | None = None,
    ) -> None:
        """The demo keeps a `commentary` up to date. The highway moves aside to make room for it."""
        game, self._duel = settings.game, len(play.sides) > 1
        self._window, self._play, self._plain, self._say = window, play, game.plain, say
        self._commentary = commentary
        places = [-1, 1] if self._duel else [1] if commentary else [0]
        self._highways = [
            Highway(side.chart, game.scroll_seconds, game.plain, place)
            for side, place in zip(play.sides, places)
        ]
        self._shared_keys: dict[str, tuple[int, Lane]] = {}
        self._key_hint = f"{_both(game.left_keys[0], game.right_keys[0])} play. Esc pauses."
        if [side.source.name for side in play.sides] == [InputKind.KEYBOARD] * 2:
            pairs = settings.versus.first_keys, settings.versus.second_keys
            for index, keys in enumerate(pairs):
                self._shared_keys |= {key.lower(): (index, lane) for key, lane in zip(keys, Lane)}
            self._key_hint = " against ".join(_both(*keys) for keys in pairs)
        self._newest = [("", -math.inf)] * len(play.sides)
        self._pad_judgements: deque[Judgement] = deque(maxlen=6)
        self._problem: str | None = None
        self._problem_since = 0.0
        self._resume_at = 0.0
        self._warmed: Canvas | None = None

    def run(self) -> Ending:
        try:
            while not self._play.finished:
                self.draw()
                if ending := self._respond(self._window.next_frame(self._play.has_hit)):
                    return ending
            return Ending.FINISHED
        finally:
            self._play.end()

    def _respond(self, keys: list[Key]) -> Ending | None:
        play = self._play
        for key in keys:
            self._press(key)
        self._step()
        if any(key.name == "escape" for key in keys) or self._pads_ask_for_pause():
            play.pause()
            choice = choose(self._window, ["Resume", "Restart", "Quit"], self._draw_paused)
            if choice in ("Restart", "Quit"):
                return Ending.RESTART if choice == "Restart" else Ending.QUIT
            self._resume_at = now() + _RESUME_SECONDS
        self._wait_out(play.problem() or self._keyboard_problem())
        return None

    def _keyboard_problem(self) -> str | None:
        """Hands pause while another window is in front, but a recording on the pads goes on.

        So does a song that a program or a decoder plays, whose user works in other windows.
        """
        window, sides = self._window, self._play.sides
        by_hand = not window.is_recording and any(side.source.is_struck for side in sides)
        must_wait = by_hand or any(side.needs_keyboard for side in sides)
        if must_wait and window.visible and not window.has_keyboard:
            return "Another window has the keyboard. Click on this one to go on."
        return None

    def _step(self) -> None:
        for index, judgements in enumerate(self._play.step()):
            for judgement in judgements:
                self._newest[index] = judgement.kind, now()
                if judgement.kind != "miss":
                    self._highways[index].strike(judgement.lane, judgement.kind != "stray", now())
                    if self._play.sides[index].source is self._window.pads:
                        self._pad_judgements.append(judgement)

    def _lanes_of(self, key: Key) -> list[tuple[Side, Lane]]:
        """Whose key it is, and for which lane."""
        if key.name in self._shared_keys:
            index, lane = self._shared_keys[key.name]
            return [(self._play.sides[index], lane)]
        if key.lane and not self._shared_keys:
            return [(side, key.lane) for side in self._play.sides]
        return []

    def _press(self, key: Key) -> None:
        sides = self._play.sides
        if lanes := self._lanes_of(key):
            for side, lane in lanes:
                side.key_pressed(lane, key.stamp)
        elif key.name in _SENSITIVITY_KEYS:
            steps, which = _SENSITIVITY_KEYS[key.name]
            for side in [side for side in sides if side.source.decoder][which:][:1]:
                side.nudge_sensitivity(steps)

    def _pads_ask_for_pause(self) -> bool:
        """Both pads together, three times in a row, on no note."""
        recent = list(self._pad_judgements)
        if len(recent) < 6 or any(v.kind != "stray" for v in recent):
            return False
        pairs = zip(recent[::2], recent[1::2])
        asked = all(a.lane != b.lane and abs(a.time - b.time) < 0.06 for a, b in pairs)
        if asked:
            self._pad_judgements.clear()
        return asked

    def _wait_out(self, problem: str | None) -> None:
        """Pause the song while there is a problem, and resume it once that is solved."""
        if problem and problem != self._problem:
            self._say(problem)
        if problem and not self._problem:
            self._problem_since = now()
        self._problem = problem
        if problem:
            self._play.pause()
            self._resume_at = now() + (_RESUME_SECONDS if self._play.started else 0)
            unattended = self._play.started and not self._window.visible
            if unattended and now() - self._problem_since > _UNATTENDED_SECONDS:
                raise BofError(f"Gave up after {_UNATTENDED_SECONDS:g} s. {problem}")
        elif not self._play.clock.running and now() >= self._resume_at:
            self._play.resume()
            self._say(f"Playing {self._play.chart.name}.")

    def draw(self) -> None:
        self._draw_scene()
        canvas, play = self._window.canvas, self._play
        time = play.clock.shown(now())
        for side, highway in zip(play.sides, self._highways):
            if self._shows_about(side, time):
                hud.draw_about(canvas, side.source.about, highway.centre, narrow=self._duel)
        if self._commentary and not self._problem:
            captions.draw_caption(canvas, self._commentary, play.chart.seconds)
        if self._problem:
            hud.draw_problem(canvas, self._problem, play.started)
        elif not play.clock.running and play.started:
            self._draw_count(canvas, math.ceil(3 * (self._resume_at - now()) / _RESUME_SECONDS))
        elif 0 <= time - play.count_in[0] < len(play.count_in) * play.count_gap:
            self._draw_count(canvas, sum(count + play.count_gap > time for count in play.count_in))
        self._draw_notices(canvas, time)

    def _draw_notices(self, canvas: Canvas, time: float) -> None:
        play = self._play
        is_opening = time < (play.chart.practice_from or 0) + 2
        if not self._plain:
            draw_escape(canvas, "Pause")
        if notice := next(filter(None, (side.source.notice() for side in play.sides)), None):
            hud.draw_notice(canvas, notice, BAD)
        elif is_opening and any(side.source.name == InputKind.KEYBOARD for side in play.sides):
            hud.draw_notice(canvas, self._key_hint, DIM)

    def _shows_about(self, side: Side, time: float) -> bool:
        """Whose model plays is shown before the song, unless a caption is to be read then."""
        if self._window.blind:  # it includes the model's verdict
            return False
        return bool(side.source.about) and time < self._play.count_in[-1] and not self._commentary

    def _draw_count(self, canvas: Canvas, count: int) -> None:
        style, colour = (styles.TITLE, DIM) if self._plain else (styles.DISPLAY, WHITE)
        across = fmean(highway.centre for highway in self._highways)
        canvas.text(str(max(count, 1)), (across, self.count_top), style, colour, "centre")

    def _draw_paused(self, _: Canvas) -> None:
        if not self._window.pads:  # their hits steer this menu
            self._play.step()  # keeps listening to a decoder
        self._draw_scene()
        self._window.canvas.surface.fill((90, 90, 100), special_flags=pygame.BLEND_RGB_MULT)
        self._window.canvas.text("Paused", (WIDTH / 2, 280), styles.DISPLAY, WHITE, "centre")

    def _draw_scene(self) -> None:
        play, window, canvas = self._play, self._window, self._window.canvas
        if canvas is not self._warmed and not play.clock.running:
            for highway in self._highways:
                highway.warm_up(canvas)
            self._warmed = canvas
        wall = now()
        time = play.clock.shown(wall)
        self._highways[0].draw_road(canvas, time, self._highways[1:])
        for side, highway in zip(play.sides, self._highways):
            highway.draw_notes(
                canvas, time, side.judge.tally.errors, side.missed_before(wall), wall
            )
        window.poll()
        canvas, first = window.canvas, play.sides[0]
        is_covered = self._duel and any(self._shows_about(side, time) for side in play.sides)
        if not is_covered and (turn := hud.turn_at(play.chart, time)):
            hud.draw_turn(canvas, turn, self._plain, 116 if self._duel else 60)
        if self._duel and not window.blind:
            self._draw_duel(canvas)
        elif first.feedback and not window.blind:
            hud.draw_score(canvas, first.judge.tally, self._plain)
        if not self._plain:
            hud.draw_title(canvas, play.chart, time, first.source.assisted and not self._duel)
            for (kind, since), highway in zip(self._newest, self._highways):
                hud.draw_judgement(canvas, kind, wall - since, highway.centre)
            if first.source.decoder and not self._duel:
                hud.draw_decoder(canvas, first.source.decoder, first.fixed_sensitivity)
        if self._commentary:
            captions.draw_timeline(canvas, self._commentary, time, play.chart.seconds)
        window.poll()

    def _draw_duel(self, canvas: Canvas) -> None:
        play = self._play
        hud.draw_lead(canvas, play.names, [side.judge.tally.score for side in play.sides])
        for index, (name, side) in enumerate(zip(play.names, play.sides)):
            how = [side.source.name + ", assist" * side.source.assisted, side.chart.difficulty]
            hud.draw_duellist(canvas, name, how, side.judge.tally, side.source.decoder, index == 1)
