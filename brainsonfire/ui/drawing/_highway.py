"""The highway and what rolls down it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Container, Sequence
from typing import TypeVar

from brainsonfire.charts import Beat, Chart, Note
from brainsonfire.events import Lane
from brainsonfire.ui.drawing import art
from brainsonfire.ui.drawing._canvas import HEIGHT, WIDTH, Canvas, Point
from brainsonfire.ui.drawing.colours import LANE_COLOURS, NIGHT, WHITE, mix

_STRIKE_Y, _HORIZON_Y, _DEPTH = 600, -110, 2.0
_HALF_WIDTH, _DUEL_SHIFT = 235, 235
_NEAREST = -0.09
_FLAME_SECONDS, _PRESS_SECONDS = 0.38, 0.14
_MOST_DRAWN = 60
_ROAD = (19, 17, 34)
_SIDES = {Lane.LEFT: -0.5, Lane.RIGHT: 0.5}
_Timed = TypeVar("_Timed", Note, Beat)


class Highway:
    """One player's two lanes, drawn in perspective.

    With `plain`, for experiments, it is narrow and grey, and does not react to hits.
    """

    def __init__(self, chart: Chart, scroll_seconds: float, plain: bool, side: int = 0) -> None:
        """A `side` of -1 or 1 makes room for a second highway, or for the demo's captions."""
        self._chart, self._scroll, self._plain = chart, scroll_seconds, plain
        self.centre = WIDTH / 2 + side * _DUEL_SHIFT
        self._half_width = 120 if plain else 175 if side else _HALF_WIDTH
        self._scale = self._half_width / _HALF_WIDTH
        self._gem_width = art.GEM_WIDTH * self._scale
        self._pressed: dict[Lane, float] = {}
        self._burning: dict[Lane, float] = {}

    def strike(self, lane: Lane, on_a_note: bool, wall: float) -> None:
        if not self._plain:
            (self._burning if on_a_note else self._pressed)[lane] = wall

    def _point(self, across: float, distance: float) -> Point:
        """`across` runs from -1 to 1, and `distance` from 0 at the strike line to 1."""
        size = _size(distance)
        return self.centre + across * self._half_width * size, _HORIZON_Y + (
            _STRIKE_Y - _HORIZON_Y
        ) * size

    def warm_up(self, canvas: Canvas) -> None:
        """Paint every picture now, so that no frame has to."""
        styles = ["plain", "plain call"] if self._plain else ["note", "missed", "call"]
        for lane in Lane:
            for width in range(int(self._gem_width * _size(1)) - 2, int(self._gem_width * 1.25), 2):
                for style in styles:
                    art.gem(canvas, lane, width // 2 * 2, style)
            for step in range(0 if self._plain else art.FLAME_STEPS):
                art.flame(canvas, lane, step, self._scale)

    def draw_road(self, canvas: Canvas, time: float, others: Sequence[Highway] = ()) -> None:
        """Draw the background and the beat lines, for this highway and the `others` at once."""

        def paint(large: Canvas) -> None:
            if self._plain:
                art.sky(large, plain=True)
            else:
                art.paint_sky(large)
            for highway in (self, *others):
                highway._paint_road(large)

        road = canvas.picture(("road", self._plain, self.centre), (WIDTH, HEIGHT), paint, True)
        canvas.place(road, (WIDTH / 2, HEIGHT / 2))
        for highway in (self, *others):
            highway._draw_beats(canvas, time)

    def _draw_beats(self, canvas: Canvas, time: float) -> None:
        if not self._plain:  # the 2010 study saw the brain respond to passing beat lines
            for _, beat, distance in self._in_view(self._chart.beats, time):
                if distance > 0.045:
                    shade = mix(
                        _ROAD, WHITE, (0.55 if beat.starts_bar else 0.28) * (1 - distance**2)
                    )
                    ends = [self._point(-0.98, distance), self._point(0.98, distance)]
                    canvas.lines(ends, shade, (5 if beat.starts_bar else 3) * _size(distance))

    def draw_notes(
        self, canvas: Canvas, time: float, hit: Container[int], settled: float, wall: float
    ) -> None:
        for lane, since in self._pressed.items():
            if wall - since < _PRESS_SECONDS:
                at = self._point(_SIDES[lane], 0)
                canvas.polygon(
                    art.outline(lane, at, 68 * self._scale), mix(LANE_COLOURS[lane], NIGHT, 0.5)
                )
        for _, call, distance in self._in_view(self._chart.calls, time):
            if distance >= 0 or self._plain:
                self._gem(canvas, call.lane, distance, "plain call" if self._plain else "call")
            else:
                at = self._point(_SIDES[call.lane], 0)
                canvas.polygon(
                    art.outline(call.lane, at, 68 * self._scale),
                    mix(LANE_COLOURS[call.lane], NIGHT, 0.4),
                )
        for index, note, distance in self._in_view(self._chart.notes, time):
            if self._plain:
                self._gem(canvas, note.lane, distance, "plain")
            elif index not in hit:
                self._gem(canvas, note.lane, distance, "missed" if note.time < settled else "note")
        for lane, since in self._burning.items():
            if (step := int((wall - since) / _FLAME_SECONDS * art.FLAME_STEPS)) < art.FLAME_STEPS:
                x, y = self._point(_SIDES[lane], 0)
                canvas.place(
                    art.flame(canvas, lane, max(step, 0), self._scale), (x, y - 98 * self._scale)
                )

    def _gem(self, canvas: Canvas, lane: Lane, distance: float, style: str) -> None:
        picture = art.gem(canvas, lane, self._gem_width * _size(distance), style)
        canvas.place(picture, self._point(_SIDES[lane], distance), (1 - distance) * 7)

    def _in_view(self, items: Sequence[_Timed], time: float) -> list[tuple[int, _Timed, float]]:
        """From far to near, each with its index and distance."""
        first, end = (
            bisect_left(items, time + share * self._scroll, key=lambda item: item.time)
            for share in (_NEAREST, 1)
        )
        indices = reversed(range(first, min(end, first + _MOST_DRAWN)))
        return [
            (index, items[index], (items[index].time - time) / self._scroll) for index in indices
        ]

    def _strip(self, left: float, right: float, near: float, far: float) -> list[Point]:
        corners = (left, near), (right, near), (right, far), (left, far)
        return [self._point(*corner) for corner in corners]

    def _paint_road(self, canvas: Canvas) -> None:
        if self._plain:
            canvas.polygon(self._strip(-1, 1, _NEAREST, 1), (44, 44, 47))
            canvas.lines([self._point(0, _NEAREST), self._point(0, 1)], (70, 70, 74), 1)
            canvas.lines([self._point(-1, 0), self._point(1, 0)], (150, 150, 150), 3)
            canvas.lines([self._point(0, -0.012), self._point(0, 0.012)], WHITE, 3)
            return
        steps = 90
        for step in range(steps):  # in slices, which fade into the distance
            near, far = (_NEAREST + (1.12 - _NEAREST) * share / steps for share in (step, step + 1))
            behind = canvas.surface.get_at(
                [round(v * canvas.scale) for v in self._point(1.3, max(far, 0))]
            )
            fade = max(0.0, (near - 0.6) / 0.52) ** 1.5
            for lane, side in _SIDES.items():
                colour = LANE_COLOURS[lane]
                bands = (
                    (0, 1, mix(_ROAD, colour, 0.1 * max(0.0, 1 - 2.2 * abs(near)))),
                    (0, 0.006, (74, 70, 110)),
                    (1, 1.06, mix(NIGHT, colour, 0.35)),
                    (1.012, 1.036, mix(colour, WHITE, 0.25)),
                )
                for inner, outer, shade in bands:
                    strip = self._strip(2 * side * inner, 2 * side * outer, near, far)
                    canvas.polygon(strip, mix(shade, tuple(behind), fade))
        canvas.polygon(self._strip(-1, 1, -0.003, 0.003), (196, 192, 224))
        for lane, side in _SIDES.items():
            for radius, shade in ((90, NIGHT), (84, LANE_COLOURS[lane]), (74, NIGHT), (68, _ROAD)):
                canvas.polygon(art.outline(lane, self._point(side, 0), radius * self._scale), shade)


def _size(distance: float) -> float:
    return 1 / (1 + _DEPTH * distance)
