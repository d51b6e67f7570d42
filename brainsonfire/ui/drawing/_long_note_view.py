"""Long notes, drawn so that the eyes have no reason to leave the middle.

A glance or even attention to one side shows in the EEG, and could win notes in the place of the
imagined hand. So the cue, the feedback and the score share one upright axis, all shapes are
symmetric about it, and a note shows its side only once it has begun.
"""

import math
from collections.abc import Sequence
from functools import partial

import pygame

from brainsonfire._base import counted
from brainsonfire.charts import Chart
from brainsonfire.events import Lane
from brainsonfire.game import LongJudge
from brainsonfire.ui.drawing import art, styles
from brainsonfire.ui.drawing._canvas import HEIGHT, WIDTH, Canvas, Point
from brainsonfire.ui.drawing.colours import (
    BAD,
    DIM,
    EDGE,
    GOLD,
    LANE_COLOURS,
    NIGHT,
    PANEL,
    WHITE,
    Colour,
    mix,
)

_RING_Y = 392
_RADIUS, _RIM = 118, 10
_DUEL_SHIFT = 235
_HORIZON_Y, _ROAD_HALF_WIDTH, _DEPTH = 10, 96, 2.0
_AHEAD_SECONDS = 7.0  # the road shows a rest and the note after it
_VERDICT_SECONDS = 1.3
_PULSE_SECONDS = 0.2
_BURST_SECONDS = 0.6
_ROAD, _RIBBON, _GREY = (19, 17, 34), (150, 132, 214), (150, 150, 150)


class LongNoteView:
    """One player's road and ring. With `plain` it is grey, and nothing glows or bursts."""

    def __init__(
        self, chart: Chart, judge: LongJudge, plain: bool, place: int = 0, tips: Sequence[str] = ()
    ) -> None:
        """A `place` of -1 or 1 makes room for a second player. Each rest shows one of `tips`."""
        self._tips = tips
        self.blind = False
        """Whether to hide the score, and whether each note was won."""
        self._chart, self._judge, self._plain = chart, judge, plain
        self.centre = WIDTH / 2 + place * _DUEL_SHIFT
        self._middle = self.centre, _RING_Y
        self._judged, self._judged_at = 0, -math.inf

    def warm_up(self, canvas: Canvas) -> None:
        """Paint every picture now, so that no frame has to."""
        for lane in () if self._plain else Lane:
            _glow(canvas, LANE_COLOURS[lane])

    def draw(self, canvas: Canvas, time: float, drummed_at: float, name: str = "") -> None:
        """All times are song times. `drummed_at` is when the drums last sounded."""
        if len(self._judge.results) > self._judged:
            self._judged, self._judged_at = len(self._judge.results), time
        if not self._plain:
            self._draw_road(canvas, time)
        index = self._judge.note_at(time)
        if index is not None and index >= self._judged:
            self._draw_note(canvas, index, time, drummed_at)
        elif time - self._judged_at < _VERDICT_SECONDS and not self.blind:
            self._draw_verdict(canvas, time - self._judged_at)
        else:
            self._draw_ring(canvas, EDGE)
            self._write(canvas, "Rest" if time > 0 else "", styles.HEADING, DIM)
        if self._tips and index is not None and index < self._judged < self._judge.tally.notes:
            tip = self._tips[index % len(self._tips)]
            canvas.text(tip, (self.centre, _RING_Y + 30), styles.NOTE, WHITE, "centre")
        if not self.blind:
            self._draw_score(canvas, name)

    def _point(self, across: float, seconds_ahead: float) -> Point:
        size = 1 / (1 + _DEPTH * seconds_ahead / _AHEAD_SECONDS)
        down = _HORIZON_Y + (_RING_Y - _RADIUS - _HORIZON_Y) * size
        return self.centre + across * _ROAD_HALF_WIDTH * size, down

    def _strip(self, width: float, near: float, far: float) -> list[Point]:
        corners = (-width, near), (width, near), (width, far), (-width, far)
        return [self._point(*corner) for corner in corners]

    def _draw_road(self, canvas: Canvas, time: float) -> None:
        """Notes roll into the ring in one colour, whichever their side."""
        behind_ring = -0.7
        canvas.polygon(self._strip(1.04, behind_ring, _AHEAD_SECONDS), EDGE)
        canvas.polygon(self._strip(1, behind_ring, _AHEAD_SECONDS), _ROAD)
        for beat in self._chart.beats:
            if 0 <= (ahead := beat.time - time) < _AHEAD_SECONDS:
                ends = [self._point(-1, ahead), self._point(1, ahead)]
                canvas.lines(ends, mix(_ROAD, WHITE, 0.3 if beat.starts_bar else 0.13), 2)
        for note in self._chart.long_notes:
            near = max(note.time - time, behind_ring)
            far = min(note.time + note.seconds - time, _AHEAD_SECONDS)
            if near < far:
                is_on = note.time <= time
                colour = LANE_COLOURS[note.lane] if is_on else _RIBBON
                canvas.polygon(self._strip(0.5, near, far), mix(colour, NIGHT, 0.35))
                canvas.polygon(self._strip(0.2, near, far), mix(colour, WHITE, 0.25))

    def _draw_ring(self, canvas: Canvas, colour: Colour) -> None:
        canvas.disc(self._middle, _RADIUS + _RIM, colour)
        canvas.disc(self._middle, _RADIUS, PANEL)

    def _draw_note(self, canvas: Canvas, index: int, time: float, drummed_at: float) -> None:
        note, pull = self._chart.long_notes[index], self._judge.pull(index, time)
        colour = _GREY if self._plain else LANE_COLOURS[note.lane]
        if not self._plain and self._judge.is_held(time):
            pulse = max(0.0, 1 - abs(time - drummed_at) / _PULSE_SECONDS)
            canvas.place(_glow(canvas, colour), self._middle, 0.7 + 0.3 * pulse)
        self._draw_ring(canvas, EDGE)
        self._draw_time(canvas, min(1.0, (time - note.time) / note.seconds), colour)
        reach = (_RADIUS - 6) * math.sqrt(abs(pull))  # so that the area follows the pull
        if pull > 0:
            canvas.disc(self._middle, reach, mix(colour, NIGHT, 0.25))
        elif pull < 0:  # hollow: the note is going the other way
            canvas.ellipse(self._middle, (reach, reach), mix(DIM, PANEL, 0.5), 3)
        self._write(canvas, note.lane.upper(), styles.DISPLAY, WHITE)

    def _draw_time(self, canvas: Canvas, share: float, colour: Colour) -> None:
        """The rim lights up from the top, down both sides at once, and closes as the note ends."""
        angles = [math.pi * share * step / 24 for step in range(-24, 25)]
        outer, inner = (
            [(self.centre + radius * math.sin(a), _RING_Y - radius * math.cos(a)) for a in angles]
            for radius in (_RADIUS + _RIM, _RADIUS)
        )
        canvas.polygon(outer + inner[::-1], colour)
        canvas.disc(self._middle, _RADIUS + 1, PANEL)  # smooths the polygon's inner edge

    def _draw_verdict(self, canvas: Canvas, age: float) -> None:
        result = self._judge.results[-1]
        colour = _GREY if self._plain else GOLD if result.won else BAD
        if result.won and not self._plain and (spread := age / _BURST_SECONDS) < 1:
            for ray in range(2, 15):  # none straight down, where the score is
                across, down = math.sin(ray * math.pi / 8), math.cos(ray * math.pi / 8)
                ends = [
                    (self.centre + across * radius, _RING_Y + down * radius)
                    for radius in (_RADIUS + 18 + 50 * spread**2, _RADIUS + 30 + 40 * spread**0.5)
                ]
                canvas.lines(ends, GOLD, 6 * (1 - spread) + 1)
        self._draw_ring(canvas, colour if result.won else mix(colour, PANEL, 0.5))
        words = "Won" if result.won else "Lost" if result.side else "No pull"
        self._write(canvas, words, styles.TITLE, colour)

    def _write(self, canvas: Canvas, words: str, style: styles.Style, colour: Colour) -> None:
        canvas.text(words, (self.centre, style.top_for(_RING_Y)), style, colour, "centre")

    def _draw_score(self, canvas: Canvas, name: str) -> None:
        tally, top = self._judge.tally, _RING_Y + _RADIUS + 28
        played = tally.hits + tally.misses
        so_far = f"{tally.hits} of {played} won" if played else counted(tally.notes, "note")
        if self._plain:
            canvas.text(so_far, (self.centre, top), styles.BODY, DIM, "centre")
            return
        canvas.text(f"{tally.score:,}", (self.centre, top), styles.HEADING, WHITE, "centre")
        parts = [name, so_far, f"streak {tally.streak}" * (tally.streak > 1)]
        parts.append(f"x{tally.multiplier}" * (tally.multiplier > 1))
        words = ", ".join(filter(None, parts))
        canvas.text(words, (self.centre, top + 36), styles.NOTE, DIM, "centre", 440)
        left_to_play = 1 - len(self._judge.results) / tally.notes
        canvas.box((self.centre - 90, top + 62, 180, 4), EDGE, 2)
        canvas.box((self.centre - 90 * left_to_play, top + 62, 180 * left_to_play, 4), GOLD, 2)


def draw_backdrop(canvas: Canvas, plain: bool) -> None:
    """A sky that is the same on both sides. The drum game's has each lane's colour on its side."""
    if plain:
        art.sky(canvas, plain=True)
    else:
        sky = canvas.picture("even sky", (WIDTH, HEIGHT), art.paint_even_sky, True)
        canvas.place(sky, (WIDTH / 2, HEIGHT / 2))


def _glow(canvas: Canvas, colour: Colour) -> pygame.Surface:
    size = 3.6 * _RADIUS
    return canvas.picture(
        ("corona", colour), (size, size), partial(art.paint_corona, colour=colour)
    )
