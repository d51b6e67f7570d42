"""A head map and a line plot."""

import math
from collections.abc import Sequence

from brainsonfire.ui.drawing import styles
from brainsonfire.ui.drawing._canvas import Box, Canvas, Point
from brainsonfire.ui.drawing.colours import BAD, DIM, EDGE, GOLD, GOOD, NIGHT, WHITE, Colour, mix

FAULTS = {
    "railed": ("Railed", BAD),
    "flat": ("Flat", (170, 170, 200)),
    "noisy": ("Noisy", (255, 150, 70)),
    "mains": ("Mains hum", (210, 130, 255)),
    "offset": ("Offset over 25 mV", GOLD),
}
_MOST_NAMED = 70


def _draw_head(canvas: Canvas, places: dict[str, Point], centre: Point, radius: float) -> float:
    """The outline and the nose. Returns the radius that an electrode has room for."""
    x, y = centre
    edge = 1.37 * radius
    canvas.lines([(x - 18, y - edge + 2), (x, y - edge - 16), (x + 18, y - edge + 2)], EDGE, 3)
    canvas.ellipse(centre, (edge, edge), EDGE, 3)
    if not places:
        words = "These electrodes' places are not known."
        canvas.text(words, (x, y - 30), styles.NOTE, DIM, "centre", 2 * radius, wrap=True)
    return radius * (0.096 if len(places) <= _MOST_NAMED else 0.048)


def draw_head_levels(
    canvas: Canvas,
    places: dict[str, Point],
    levels: dict[str, float],
    colour: Colour,
    centre: Point,
    radius: float,
) -> None:
    """The higher an electrode's level, from 0 to 1, the larger and brighter it is."""
    room = _draw_head(canvas, places, centre, radius)
    for name, (across, forward) in places.items():
        level = min(1.0, max(0.0, levels.get(name, 0.0)))
        at, size = (centre[0] + radius * across, centre[1] - radius * forward), room * (0.5 + level)
        canvas.ellipse(at, (size, size), mix(EDGE, colour, level))


def draw_head_map(
    canvas: Canvas, places: dict[str, Point], faults: dict[str, str], centre: Point, radius: float
) -> None:
    """A good electrode is round, and a faulty one a square with a white edge."""
    x, y = centre
    size = _draw_head(canvas, places, centre, radius)
    for name, (across, forward) in sorted(places.items(), key=lambda item: item[0] in faults):
        at = x + radius * across, y - radius * forward
        if name in faults:
            square = at[0] - size - 2, at[1] - size - 2, 2 * size + 4, 2 * size + 4
            canvas.box(square, FAULTS[faults[name]][1])
            canvas.box(square, WHITE, line=2)
        else:
            canvas.ellipse(at, (size, size), GOOD)
        if size > 12:
            canvas.text(name, (at[0], at[1] - 5), styles.NOTE, NIGHT, "centre")


def draw_plot(
    canvas: Canvas, box: Box, titles: tuple[str, str], points: Sequence[Point], marked: Point | None
) -> None:
    """Shares from 0 to 100% against something that starts at 0. `titles` go above and below."""
    canvas.panel(box)
    left, top, width, height = box[0] + 56, box[1] + 50, box[2] - 84, box[3] - 110
    canvas.text(titles[0], (box[0] + box[2] / 2, box[1] + 16), styles.NOTE, WHITE, "centre")
    canvas.text(titles[1], (left + width / 2, top + height + 32), styles.NOTE, DIM, "centre")
    reach = math.ceil(max([1.0, *(x for x, _ in points), *([marked[0]] if marked else [])]))

    def at(point: Point) -> Point:
        return left + width * point[0] / reach, top + height * (1 - point[1])

    for share in (0, 0.5, 1):
        canvas.lines([at((0, share)), at((reach, share))], EDGE)
        canvas.text(f"{share:.0%}", (left - 8, at((0, share))[1] - 6), styles.NOTE, DIM, "right")
        canvas.text(
            f"{share * reach:.0f}",
            (left + share * width, top + height + 8),
            styles.NOTE,
            DIM,
            "centre",
        )
    canvas.lines([at(point) for point in points], GOOD, 3)
    if marked:
        x, y = at(marked)
        canvas.ellipse((x, y), (7, 7), GOLD)
        canvas.text(
            f"{marked[1]:.0%}", (min(x, left + width - 12), y + 12), styles.NOTE, GOLD, "centre"
        )
