"""The pictures, all painted in code."""

import math
import random
from functools import partial
from itertools import pairwise

import numpy as np
import pygame

from brainsonfire.events import Lane
from brainsonfire.ui.drawing._canvas import HEIGHT, WIDTH, Canvas, Point
from brainsonfire.ui.drawing.colours import LANE_COLOURS, NIGHT, WHITE, Colour, mix

GEM_WIDTH = 150
FLAME_STEPS = 14
_SQUASH = 0.42
_PLAIN_GEM = (205, 205, 205)


def paint_sky(canvas: Canvas) -> None:
    """Night over embers, with a brain wave for a horizon."""
    x, y = np.mgrid[0:1:160j, 0:1:90j]
    glows = (
        ((0.5, 0.05, 0.42, 0.45), (74, 26, 96)),
        ((0.02, 1.05, 0.36, 0.55), (128, 44, 8)),
        ((0.98, 1.05, 0.36, 0.55), (6, 62, 118)),
    )
    light = np.array(NIGHT) + sum(
        np.exp(-(((x - cx) / rx) ** 2) - ((y - cy) / ry) ** 2)[..., None] * colour
        for (cx, cy, rx, ry), colour in glows
    )
    small = pygame.surfarray.make_surface(light.clip(0, 255).astype(np.uint8))
    canvas.surface.blit(
        pygame.transform.smoothscale(small.convert(32), canvas.surface.size), (0, 0)
    )
    rng = random.Random(1)
    for _ in range(110):
        at, size = (rng.uniform(0, WIDTH), rng.uniform(0, HEIGHT * 0.8)), rng.uniform(0.5, 1.3)
        canvas.ellipse(at, (size, size), mix((70, 50, 110), WHITE, rng.random() ** 3 * 0.7))
    for row in range(4):
        phases = [rng.uniform(0, 7) for _ in range(4)]
        wave = [
            (
                across,
                566
                + 26 * row
                + sum(9 / k * math.sin(across * k**1.7 / 60 + p) for k, p in enumerate(phases, 1)),
            )
            for across in range(0, WIDTH + 1, 4)
        ]
        for a, b in pairwise(wave):
            tint = mix(LANE_COLOURS[Lane.LEFT], LANE_COLOURS[Lane.RIGHT], a[0] / WIDTH)
            canvas.lines([a, b], mix((34, 26, 46), tint, 0.26 + 0.05 * row), 1.5)


def paint_even_sky(canvas: Canvas) -> None:
    """Night with a glow in the middle, and stars that are mirrored from left to right."""
    x, y = np.mgrid[-1:1:160j, 0:1:90j]
    glow = np.exp(-((x / 0.7) ** 2) - ((y - 0.5) / 0.55) ** 2)[..., None] * (56, 24, 84)
    small = pygame.surfarray.make_surface((np.array(NIGHT) + glow).astype(np.uint8))
    large = pygame.transform.smoothscale(small.convert(32), canvas.surface.size)
    canvas.surface.blit(large, (0, 0))
    rng = random.Random(2)
    for _ in range(50):
        across, down = rng.uniform(200, WIDTH / 2), rng.uniform(0, HEIGHT)
        size, shade = rng.uniform(0.5, 1.3), mix((70, 50, 110), WHITE, rng.random() ** 3 * 0.5)
        for side in (-1, 1):
            canvas.ellipse((WIDTH / 2 + side * across, down), (size, size), shade)


def paint_corona(canvas: Canvas, colour: Colour) -> None:
    """Flames all round a ring that is a little over half as wide as the picture."""
    x, y = np.mgrid[-1:1:200j, -1:1:200j]
    angle = np.arctan2(x, -y)  # from straight up, so that the cosines below are symmetric
    reach = 0.2 + 0.07 * np.cos(angle) + 0.05 * np.cos(14 * angle) + 0.03 * np.cos(23 * angle)
    heat = np.clip(1 - (np.hypot(x, y) - 0.6) / reach, 0, 1)
    small = pygame.Surface(heat.shape, pygame.SRCALPHA)
    own = np.array(colour[:3])
    pygame.surfarray.pixels3d(small)[:] = own + (np.array(WHITE) - own) * heat[..., None] ** 4 / 2
    pygame.surfarray.pixels_alpha(small)[:] = 230 * heat**1.5
    canvas.surface.blit(pygame.transform.smoothscale(small, canvas.surface.size), (0, 0))


def sky(canvas: Canvas, plain: bool = False) -> None:
    if plain:
        canvas.surface.fill((28, 28, 30))
    else:
        canvas.place(
            canvas.picture("sky", (WIDTH, HEIGHT), paint_sky, True), (WIDTH / 2, HEIGHT / 2)
        )


def outline(lane: Lane, centre: Point, radius: float, squash: float = _SQUASH) -> list[Point]:
    """Left is round and right is a diamond, so that colour is not the only sign."""
    corners, reach = (48, radius) if lane == Lane.LEFT else (4, radius * 1.13)
    angles = [2 * math.pi * corner / corners for corner in range(corners)]
    return [
        (centre[0] + reach * math.cos(a), centre[1] + reach * squash * math.sin(a)) for a in angles
    ]


def _paint_gem(canvas: Canvas, lane: Lane, width: float, style: str) -> None:
    middle, radius = (width * 0.6, width * 0.36), width / 2
    colour = {"plain": _PLAIN_GEM, "missed": (84, 80, 104)}.get(style, LANE_COLOURS[lane])
    if style.endswith("call"):
        ring = outline(lane, middle, radius * 0.9)
        faint = mix(_PLAIN_GEM if "plain" in style else colour, NIGHT, 0.35)
        canvas.polygon(ring, faint)
        canvas.polygon(outline(lane, middle, radius * 0.74), (*mix(faint, NIGHT, 0.7), 150))
        return
    if style == "plain":
        canvas.polygon(outline(lane, middle, radius), colour)
        return
    for step in range(8, -1, -1):  # the gem's side
        lower = middle[0], middle[1] + radius * 0.024 * step
        canvas.polygon(outline(lane, lower, radius), mix(colour, NIGHT, 0.62))
    canvas.polygon(outline(lane, middle, radius), mix(colour, WHITE, 0.6))
    for step in range(12):
        higher = middle[0], middle[1] - radius * 0.009 * step
        shade = mix(mix(colour, NIGHT, 0.2), mix(colour, WHITE, 0.3), step / 11)
        canvas.polygon(outline(lane, higher, radius * (0.9 - 0.04 * step)), shade)
    cap = middle[0], middle[1] - radius * 0.13
    canvas.polygon(outline(lane, cap, radius * 0.34), mix(colour, WHITE, 0.88))


def gem(canvas: Canvas, lane: Lane, width: float, style: str) -> pygame.Surface:
    """`style` is note, missed, call, plain or plain call."""
    width = 2 * round(width / 2)
    paint = partial(_paint_gem, lane=lane, width=width, style=style)
    return canvas.picture(("gem", lane, width, style), (width * 1.2, width * 0.72), paint)


def _paint_flame(canvas: Canvas, lane: Lane, age: float) -> None:
    x, y = np.mgrid[-1:1:80j, 1.7:-0.3:110j]
    rng, heat = random.Random(3), np.exp(-((x / 0.62) ** 2) - (y / 0.16) ** 2) * (1 - age)
    for _ in range(9):  # tongues that rise, sway and thin out
        root, height = rng.uniform(-0.45, 0.45), rng.uniform(0.7, 1.5)
        up = (y - 0.25 * age) / (height * (1 - abs(root)) * (0.55 + 0.7 * age**0.5))
        sway = root * (1 - 0.4 * up) + 0.07 * np.sin(7 * up - 9 * age + 20 * root) * up
        girth = 0.17 * np.clip(1 - up, 1e-3, 1) * (1 - 0.5 * age)
        heat = heat + 0.62 * (1 - age) * np.exp(
            -(((x - sway) / girth) ** 2) - (np.minimum(up, 0) * 9) ** 2
        )
    colour = np.array(LANE_COLOURS[lane])
    core = np.clip(heat - 0.55, 0, 1)[..., None]
    small = pygame.Surface(heat.shape, pygame.SRCALPHA)
    pygame.surfarray.pixels3d(small)[:] = colour + (np.array([255, 250, 225]) - colour) * core
    pygame.surfarray.pixels_alpha(small)[:] = 255 * np.clip(heat * 1.9 - 0.05, 0, 1)
    canvas.surface.blit(pygame.transform.smoothscale(small, canvas.surface.size), (0, 0))


def flame(canvas: Canvas, lane: Lane, step: int, size: float = 1.0) -> pygame.Surface:
    """At full size, its foot is 98 below its centre."""
    paint = partial(_paint_flame, lane=lane, age=step / FLAME_STEPS)
    return canvas.picture(("flame", lane, step, size), (220 * size, 280 * size), paint)
