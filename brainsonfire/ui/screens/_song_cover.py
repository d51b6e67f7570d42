"""A song's cover in the menu: its own picture, or one that is drawn from its notes."""

import colorsys
import io
import math
import zlib
from contextlib import suppress
from pathlib import Path

import pygame

from brainsonfire.charts import Chart, album_art
from brainsonfire.events import Lane
from brainsonfire.ui.drawing import NIGHT, Canvas, Colour, Point

COVER_SIZE = 136
_MIDDLE = COVER_SIZE / 2
_SPOKES = 36  # each stands for an equal stretch of the song
_RING_RADIUS, _LONGEST_SPOKE = 36, 26
_SMOOTHING = 4  # the picture is drawn this many times too large, and then shrunk


class Cover:
    def __init__(self, path: Path, chart: Chart | None) -> None:
        """`chart` is None if the song cannot be played."""
        self._picture = _album_picture(path) or (drawn_cover(chart) if chart else None)

    def draw(self, canvas: Canvas, corner: Point) -> None:
        if not self._picture:
            draw_blank_cover(canvas, corner)
            return
        room = pygame.Rect(0, 0, *[max(1, round(COVER_SIZE * canvas.scale))] * 2)
        if (size := self._picture.get_rect().fit(room).size) != self._picture.size:
            self._picture = pygame.transform.smoothscale(self._picture, [max(1, n) for n in size])
        canvas.place(self._picture, (corner[0] + _MIDDLE, corner[1] + _MIDDLE))


def draw_blank_cover(canvas: Canvas, corner: Point) -> None:
    canvas.box((*corner, COVER_SIZE, COVER_SIZE), NIGHT, 10)


def _album_picture(path: Path) -> pygame.Surface | None:
    if content := album_art(path):
        with suppress(pygame.error, MemoryError):  # a broken cover spoils no song
            return pygame.image.load(io.BytesIO(content)).convert_alpha()
    return None


def drawn_cover(chart: Chart) -> pygame.Surface:
    """The song goes round a ring, clockwise from the top. Its title chooses the colours.

    The right hand's notes grow outwards and the left hand's inwards, further where there are more.
    """
    canvas = Canvas(pygame.Surface([_SMOOTHING * COVER_SIZE] * 2, pygame.SRCALPHA))
    canvas.scale = _SMOOTHING
    hue = zlib.crc32(f"{chart.name}\n{chart.artist}".encode(errors="replace")) % 360 / 360
    canvas.box((0, 0, COVER_SIZE, COVER_SIZE), _colour(hue, 0.8, 0.3), 10)
    canvas.disc((_MIDDLE, _MIDDLE), _RING_RADIUS, _colour(hue, 0.8, 0.14))
    first, last = chart.notes[0].time, chart.notes[-1].time
    counts = {lane: [0] * _SPOKES for lane in Lane}
    for time, lane in chart.notes:
        counts[lane][int(_SPOKES * (time - first) / (last - first + 1))] += 1
    most = max(map(max, counts.values()))
    for lane, direction, shift in (Lane.RIGHT, 1, 0.0), (Lane.LEFT, -1, 0.4):
        for spoke, count in enumerate(counts[lane]):
            tip = _RING_RADIUS + direction * (1 + _LONGEST_SPOKE * count / most)
            corners = (_RING_RADIUS, 0.1), (tip, 0.1), (tip, 0.9), (_RING_RADIUS, 0.9)
            points = [_on_circle(radius, (spoke + edge) / _SPOKES) for radius, edge in corners]
            canvas.polygon(points, _colour(hue + shift + 0.15 * spoke / _SPOKES, 0.6, 1))
    return canvas.surface


def _on_circle(radius: float, turn: float) -> Point:
    angle = math.tau * turn
    return _MIDDLE + radius * math.sin(angle), _MIDDLE - radius * math.cos(angle)


def _colour(hue: float, saturation: float, value: float) -> Colour:
    red, green, blue = (round(255 * c) for c in colorsys.hsv_to_rgb(hue % 1, saturation, value))
    return red, green, blue
