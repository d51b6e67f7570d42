"""The screen on which a song is played."""

from __future__ import annotations

import math
from collections import deque

import pygame

from brainsonfire._base import Say, now
from brainsonfire.config import GameSettings
from brainsonfire.errors import BofError
from brainsonfire.game import Judgement
from brainsonfire.ui import Key, Playthrough, Window
from brainsonfire.ui.drawing import BAD, DIM, GOLD, WHITE, WIDTH, Canvas, Highway, hud
from brainsonfire.ui.screens._dialog import choose

_RESUME_SECONDS = 1.5
_UNATTENDED_SECONDS = 30.0
_SENSITIVITY_KEYS = {"up": 1, "=": 1, "+": 1, "down": -1, "-": -1}


class SongScreen:
    def __init__(self, window: Window, play: Playthrough, settings: GameSettings, say: Say) -> None:
        self._window, self._play, self._plain, self._say = window, play, settings.plain, say
        self._highway = Highway(play.chart, settings.scroll_seconds, settings.plain)
        self._keys = (
            f"{settings.left_keys[0]} and {settings.right_keys[0]} play, esc pauses".upper()
        )
        self._judgement = "", -math.inf
        self._judgements: deque[Judgement] = deque(maxlen=6)
        self._problem: str | None = None
        self._problem_since = 0.0
        self._resume_at = 0.0
        self._warmed: Canvas | None = None

    def run(self) -> str:
        """Returns `finished`, `restart` or `quit`."""
        try:
            while not self._play.finished:
                self.draw()
                if ending := self._respond(self._window.next_frame()):
                    return ending
            return "finished"
        finally:
            self._play.end()

    def _respond(self, keys: list[Key]) -> str | None:
        play = self._play
        for key in keys:
            if key.lane:
                play.key_pressed(key.lane, key.stamp)
            elif key.name in _SENSITIVITY_KEYS:
                play.source.nudge_sensitivity(_SENSITIVITY_KEYS[key.name])
        for judgement in play.step():
            self._judgement = judgement.kind, now()
            if judgement.kind != "miss":
                self._judgements.append(judgement)
                self._highway.strike(judgement.lane, judgement.kind != "stray", now())
        if any(key.name == "escape" for key in keys) or self._pads_ask_for_pause():
            play.pause()
            choice = choose(self._window, ["Resume", "Restart", "Quit"], self._draw_paused)
            if choice in ("Restart", "Quit"):
                return choice.lower()
            self._resume_at = now() + _RESUME_SECONDS
        self._wait_out(play.problem())
        return None

    def _pads_ask_for_pause(self) -> bool:
        """Both pads together, three times in a row, on no note."""
        recent = list(self._judgements)
        if not self._window.pads or len(recent) < 6 or any(v.kind != "stray" for v in recent):
            return False
        pairs = zip(recent[::2], recent[1::2])
        asked = all(a.lane != b.lane and abs(a.time - b.time) < 0.06 for a, b in pairs)
        if asked:
            self._judgements.clear()
        return asked

    def _wait_out(self, problem: str | None) -> None:
        """A problem holds the song, which goes on by itself once that is solved."""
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
        if self._problem:
            canvas.panel((340, 250, 600, 170), BAD if play.started else GOLD)
            canvas.text(
                "Paused" if play.started else "Get ready", (WIDTH / 2, 270), 30, WHITE, "centre"
            )
            canvas.text(self._problem, (WIDTH / 2, 316), 19, WHITE, "centre", 550, wrap=True)
        elif not play.clock.running and play.started:
            self._draw_count(canvas, math.ceil(3 * (self._resume_at - now()) / _RESUME_SECONDS))
        elif 0 <= time - play.count_in[0] < len(play.count_in) * play.count_gap:
            self._draw_count(canvas, sum(count + play.count_gap > time for count in play.count_in))
        if play.source.about and time < play.count_in[-1] + play.count_gap:
            hud.draw_about(canvas, play.source.about)
        if notice := play.source.notice():
            canvas.text(notice, (WIDTH - 36, 30), 17, BAD, "right", 380)
        elif play.source.name == "keyboard" and time < 2:
            canvas.text(self._keys, (WIDTH - 36, 30), 17, DIM, "right")

    def _draw_count(self, canvas: Canvas, count: int) -> None:
        size, colour = (44, DIM) if self._plain else (120, WHITE)
        canvas.text(str(max(count, 1)), (WIDTH / 2, 250), size, colour, "centre")

    def _draw_paused(self, _: Canvas) -> None:
        if not self._window.pads:  # their hits steer this menu
            self._play.step()  # keeps listening to a decoder
        self._draw_scene()
        self._window.canvas.surface.fill((90, 90, 100), special_flags=pygame.BLEND_RGB_MULT)
        self._window.canvas.text("Paused", (WIDTH / 2, 280), 64, WHITE, "centre")

    def _draw_scene(self) -> None:
        play, window, canvas = self._play, self._window, self._window.canvas
        if canvas is not self._warmed and not play.clock.running:
            self._highway.warm_up(canvas)
            self._warmed = canvas
        wall = now()
        time, tally = play.clock.shown(wall), play.judge.tally
        self._highway.draw_road(canvas, time)
        self._highway.draw_notes(canvas, time, tally.errors, play.missed_before(wall), wall)
        window.poll()
        canvas = window.canvas
        if turn := hud.turn_at(play.chart, time):
            hud.draw_turn(canvas, turn, self._plain)
        if play.feedback:
            hud.draw_score(canvas, tally, self._plain)
        if not self._plain:
            hud.draw_title(canvas, play.chart, time, play.source.assisted)
            hud.draw_judgement(canvas, self._judgement[0], wall - self._judgement[1])
            if play.source.decoder:
                hud.draw_decoder(canvas, play.source.decoder)
        window.poll()
