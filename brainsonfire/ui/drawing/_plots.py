"""Maps of the head, and a line plot."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import pygame

from brainsonfire._base import counted
from brainsonfire.ui.drawing import styles
from brainsonfire.ui.drawing._canvas import Box, Canvas, Point
from brainsonfire.ui.drawing.colours import BAD, DIM, EDGE, GOLD, GOOD, NIGHT, WHITE, Colour, mix


class Fault(NamedTuple):
    title: str
    colour: Colour
    cure: str


FAULTS = {
    "railed": Fault("Railed", BAD, "Out of range: seat it again"),
    "flat": Fault("Flat", (170, 170, 200), "No signal: check the lead"),
    "noisy": Fault("Noisy", (255, 150, 70), "Improve the skin contact"),
    "mains": Fault("Mains hum", (210, 130, 255), "Move power cables away"),
    "offset": Fault("Offset over 25 mV", GOLD, "Add gel, and let it settle"),
}
_OUTLINE, _NOSE = 1.37, 0.12  # in times the radius of the electrodes' equator
_MOST_ON_A_SPARSE_CAP, _MOST_ON_AN_ORDINARY_CAP = 21, 70
_LEAST_RADIUS_FOR_NAMES = 100
_LANDMARKS = "C3", "Cz", "C4"  # named on any cap, as drumming is decoded from around them


def names_that_fit(canvas: Canvas, before: str, names: Sequence[str], width: float) -> str:
    """Such as `Noisy: C3, Cz and 4 more`, with as many names as a line of body text holds."""
    words = f"{before}{counted(len(names), 'electrode')}"
    for count in range(1, len(names) + 1):
        more = f" and {len(names) - count} more" if count < len(names) else ""
        longer = f"{before}{', '.join(names[:count])}{more}"
        if canvas.measure(longer, styles.BODY)[0] <= width:
            words = longer
        elif count < len(names) - 2:  # else all of them may still be shorter than "and 2 more"
            break
    return words


def _draw_head(
    canvas: Canvas, places: dict[str, Point], box: Box
) -> tuple[dict[str, Point], float]:
    """Draw the outline and the nose in `box`. Returns each electrode's point, and the radius."""
    left, top, width, height = box
    radius = min(width / (2 * _OUTLINE), height / (2 * _OUTLINE + _NOSE))
    edge, nose = _OUTLINE * radius, _NOSE * radius
    x, y = left + width / 2, top + (height + nose) / 2
    canvas.lines(
        [(x - nose, y - edge + 2), (x, y - edge - nose), (x + nose, y - edge + 2)], EDGE, 3
    )
    canvas.ellipse((x, y), (edge, edge), EDGE, 3)
    if not places:
        words = "The electrodes' places are not known."
        canvas.text(words, (x, y - 30), styles.NOTE, DIM, "centre", 2.2 * radius, wrap=True)
    points = {
        name: (x + radius * across, y - radius * forward)
        for name, (across, forward) in places.items()
    }
    return points, radius


def _electrode_radius(head_radius: float, count: int) -> float:
    return head_radius * (0.08 if count <= _MOST_ON_AN_ORDINARY_CAP else 0.045)


def draw_head_levels(
    canvas: Canvas, box: Box, places: dict[str, Point], levels: dict[str, float], colour: Colour
) -> None:
    """The higher an electrode's level, from 0 to 1, the larger and brighter it is."""
    points, radius = _draw_head(canvas, places, box)
    for name, at in points.items():
        level = min(1.0, max(0.0, levels.get(name, 0.0)))
        size = _electrode_radius(radius, len(points)) * (0.6 + level)
        canvas.ellipse(at, (size, size), mix(EDGE, colour, level))


def draw_head_map(
    canvas: Canvas, box: Box, places: dict[str, Point], faults: dict[str, str]
) -> None:
    """A good electrode is round, and a faulty one a square with a white edge.

    Where there is room they are named, the faulty ones first.
    """
    points, radius = _draw_head(canvas, places, box)
    size = _electrode_radius(radius, len(points))
    marks = {
        name: pygame.FRect(x - size, y - size, 2 * size, 2 * size)
        for name, (x, y) in points.items()
    }
    tags = _name_tags(canvas, points, faults) if radius >= _LEAST_RADIUS_FOR_NAMES else {}
    for name in sorted(points, key=lambda name: (name in tags, name in faults)):  # last is on top
        mark = tags.get(name, marks[name])
        area = mark.x, mark.y, mark.w, mark.h
        if name in faults:
            canvas.box(area, FAULTS[faults[name]].colour)
            canvas.box(area, WHITE, line=2)
        else:
            canvas.box(area, GOOD, mark.h / 2)
        if name in tags:
            at = mark.centerx, styles.NOTE.top_for(mark.centery)
            canvas.text(name, at, styles.NOTE, NIGHT, "centre")


def _name_tags(
    canvas: Canvas, points: dict[str, Point], faults: dict[str, str]
) -> dict[str, pygame.FRect]:
    """Where each name goes. One that would cover another is left out."""
    good = points if len(points) <= _MOST_ON_A_SPARSE_CAP else _LANDMARKS
    tags: dict[str, pygame.FRect] = {}
    for name in [*faults, *good]:
        if name in points:
            tag = pygame.FRect(0, 0, canvas.measure(name, styles.NOTE)[0] + 10, 26)
            tag.center = points[name]
            if tag.collidelist(list(tags.values())) < 0:
                tags[name] = tag
    return tags


def draw_plot(
    canvas: Canvas, box: Box, x_label: str, points: Sequence[Point], marked: Point | None
) -> None:
    """Shares from 0 to 100% against something that starts at 0."""
    left, top, width, height = box[0] + 58, box[1] + 10, box[2] - 78, box[3] - 66
    canvas.text(x_label, (left + width / 2, top + height + 36), styles.NOTE, DIM, "centre")
    furthest = max([1.0, *(x for x, _ in points), *([marked[0]] if marked else [])])
    reach = 2 * math.ceil(furthest / 2)  # so that the middle tick is a whole number

    def at(point: Point) -> Point:
        return left + width * point[0] / reach, top + height * (1 - point[1])

    for share in (0, 0.5, 1):
        canvas.lines([at((0, share)), at((reach, share))], EDGE)
        level = styles.NOTE.top_for(at((0, share))[1])
        canvas.text(f"{share:.0%}", (left - 8, level), styles.NOTE, DIM, "right")
        tick = left + share * width, top + height + 12
        canvas.text(f"{share * reach:.0f}", tick, styles.NOTE, DIM, "centre")
    canvas.lines([at(point) for point in points], GOOD, 3)
    if marked:
        x, y = at(marked)
        canvas.ellipse((x, y), (7, 7), GOLD)
        # The curves rise, so there is room below and to the right of the mark.
        label = min(x + 26, left + width - 12), y + 14 if marked[1] > 0.25 else y - 30
        canvas.text(f"{marked[1]:.0%}", label, styles.NOTE, GOLD, "centre")
