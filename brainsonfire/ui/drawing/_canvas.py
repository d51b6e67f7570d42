"""Drawing on a 1280 x 720 canvas, whatever the window's size."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Literal

import pygame

from brainsonfire.ui.drawing._typesetter import Typesetter
from brainsonfire.ui.drawing.colours import EDGE, PANEL, WHITE, Colour
from brainsonfire.ui.drawing.styles import BODY, Style

WIDTH, HEIGHT = 1280, 720
Point = tuple[float, float]
Box = tuple[float, float, float, float]


class Canvas:
    def __init__(self, surface: pygame.Surface) -> None:
        self.surface = surface
        self.scale = surface.get_width() / WIDTH
        self._pictures: dict[Hashable, pygame.Surface] = {}
        self._typesetter = Typesetter()
        self.spots: list[tuple[Box, str]] = []
        """Where a click means something in this frame, and the action that it stands for."""

    def _at(self, point: Point) -> Point:
        return point[0] * self.scale, point[1] * self.scale

    def _pixels(self, length: float) -> int:
        return max(1, round(length * self.scale))

    def picture(
        self, key: Hashable, size: Point, paint: Callable[[Canvas], None], opaque: bool = False
    ) -> pygame.Surface:
        """A cached picture. On first use, `paint` draws it at twice the size, for smooth edges."""
        if key not in self._pictures:
            pixels = self._pixels(size[0]), self._pixels(size[1])
            large = Canvas(pygame.Surface((2 * pixels[0], 2 * pixels[1]), pygame.SRCALPHA))
            large.scale = 2 * self.scale
            paint(large)
            small = pygame.transform.smoothscale(large.surface, pixels)
            self._pictures[key] = small.convert() if opaque else small.convert_alpha()
        return self._pictures[key]

    def place(self, picture: pygame.Surface, centre: Point, opacity: float = 1.0) -> None:
        if picture.get_flags() & pygame.SRCALPHA:
            picture.set_alpha(round(255 * max(0.0, min(1.0, opacity))))
        self.surface.blit(picture, picture.get_rect(center=self._at(centre)))

    def text(
        self,
        words: str,
        at: Point,
        style: Style = BODY,
        colour: Colour = WHITE,
        align: Literal["left", "centre", "right"] = "left",
        width: float = 0,
        wrap: bool = False,
        opacity: float = 1.0,
        most_lines: int | None = None,
    ) -> float:
        """Draw from the top down. Returns the height used.

        The text is cut to `width`, or with `wrap` broken into lines, and cut after `most_lines`.
        """
        lines = self.lines_of(words, style, width, most_lines if wrap else 1)
        picture, rise = self._typesetter.lettering(
            lines, style, self.scale, colour, align == "centre"
        )
        picture.set_alpha(round(255 * max(0.0, min(1.0, opacity))))
        x, y = self._at(at)
        shift = {"left": 0, "centre": 0.5, "right": 1}[align] * picture.get_width()
        self.surface.blit(picture, (x - shift, y - rise))
        return len(lines) * style.line_height

    def measure(
        self, words: str, style: Style, wrap_width: float = 0, most_lines: int | None = None
    ) -> Point:
        """The width and height that `text` would use."""
        lines = self.lines_of(words, style, wrap_width, most_lines)
        return self._typesetter.width(lines, style, self.scale), len(lines) * style.line_height

    def lines_of(
        self, words: str, style: Style, width: float, most_lines: int | None = None
    ) -> tuple[str, ...]:
        """The lines into which `text` would wrap these words."""
        return self._typesetter.lines(words, style, self.scale, width, most_lines)

    def box(self, box: Box, colour: Colour, radius: float = 0, line: float = 0) -> None:
        rect = [round(value * self.scale) for value in box]
        thickness = self._pixels(line) if line else 0
        pygame.draw.rect(self.surface, colour, rect, thickness, round(radius * self.scale))

    def panel(self, box: Box, edge: Colour = EDGE) -> None:
        key = "panel", box[2:], edge
        if key not in self._pictures:  # a colour key makes it several times quicker to place
            own = Canvas(pygame.Surface((self._pixels(box[2]), self._pixels(box[3]))))
            own.scale = self.scale
            own.box((0, 0, box[2], box[3]), PANEL, 14)
            own.box((0, 0, box[2], box[3]), edge, 14, 2)
            own.surface.set_colorkey((0, 0, 0), pygame.RLEACCEL)
            self._pictures[key] = own.surface
        self.surface.blit(self._pictures[key], self._at(box[:2]))

    def bar(self, box: Box, share: float, colour: Colour) -> None:
        self.box(box, EDGE, box[3] / 2)
        if share * box[2] >= 2:
            self.box((box[0], box[1], box[2] * min(share, 1), box[3]), colour, box[3] / 2)

    def ellipse(self, centre: Point, radii: Point, colour: Colour, line: float = 0) -> None:
        corner = self._at((centre[0] - radii[0], centre[1] - radii[1]))
        size = self._at((2 * radii[0], 2 * radii[1]))
        pygame.draw.ellipse(self.surface, colour, (corner, size), self._pixels(line) if line else 0)

    def disc(self, centre: Point, radius: float, colour: Colour) -> None:
        """A filled circle with a smooth edge, for one so large that `ellipse` would show steps."""
        pygame.draw.aacircle(self.surface, colour, self._at(centre), self._pixels(radius))

    def polygon(self, points: Sequence[Point], colour: Colour) -> None:
        pygame.draw.polygon(self.surface, colour, [self._at(point) for point in points])

    def lines(self, points: Sequence[Point], colour: Colour, line: float = 1) -> None:
        if len(points) > 1:
            scaled = points if self.scale == 1 else [self._at(point) for point in points]
            pygame.draw.lines(self.surface, colour, False, scaled, self._pixels(line))
