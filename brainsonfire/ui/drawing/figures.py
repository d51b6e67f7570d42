"""Moving drawings of what a volunteer is to do, in the greys of the plain look.

Each function paints one moment on a canvas of `SIZE`. Its `phase` goes from 0 to 1 in one cycle.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from brainsonfire.events import Lane
from brainsonfire.ui.drawing import art
from brainsonfire.ui.drawing._canvas import Canvas, Point
from brainsonfire.ui.drawing.colours import WHITE, Colour

SIZE = 360, 190
PAPER = 40, 40, 43
"""The colour that the drawings are made to lie on."""
_BODY, _THING, _FAINT = (205, 205, 205), (130, 130, 135), (66, 66, 70)
_HAND_UP, _HAND_DOWN = -26, 12  # degrees below the horizontal
_TOES_UP = -42

Figure = Callable[[Canvas, float], None]


def stroke_on_a_pad(canvas: Canvas, phase: float) -> None:
    canvas.lines([(278, 150), (278, 184)], _THING, 6)
    canvas.ellipse((278, 148), (54, 13), _THING)
    canvas.ellipse((278, 145), (47, 9), _FAINT)
    _arm(canvas, (160, 116), phase, has_stick=True)


def stroke_in_the_air(canvas: Canvas, phase: float) -> None:
    wrist = 200, 116
    _arm(canvas, wrist, phase, has_stick=False)
    path = [_towards(wrist, angle, 76) for angle in range(_HAND_UP - 4, _HAND_DOWN + 8, 3)]
    canvas.lines(path, _THING, 2)
    for end, before in ((path[0], path[2]), (path[-1], path[-3])):
        _arrowhead(canvas, before, end)


def imagined_stroke(canvas: Canvas, phase: float) -> None:
    _seated(canvas, 70)
    _thought(canvas)
    _arm(canvas, (250, 84), phase, has_stick=True, size=0.45)


def watching(canvas: Canvas, phase: float) -> None:
    _seated(canvas, 90)
    canvas.box((215, 14, 110, 76), _THING, 6, 3)
    _limb(canvas, [(270, 91), (270, 108)], 5, _THING)
    _limb(canvas, [(248, 110), (292, 110)], 4, _THING)
    canvas.lines([(232, 74), (308, 74)], _THING, 2)
    canvas.polygon(art.outline(Lane.LEFT, (254, 28 + 46 * phase), 11), _BODY)
    _dotted(canvas, (122, 31), (212, 58))


def moving_toes(canvas: Canvas, phase: float) -> None:
    canvas.lines([(70, 174), (300, 174)], _THING, 3)
    _foot(canvas, (130, 172), phase)


def imagined_toes(canvas: Canvas, phase: float) -> None:
    _seated(canvas, 70)
    _thought(canvas)
    _foot(canvas, (226, 106), phase, size=0.5)


def sitting_to_drum(canvas: Canvas, _phase: float) -> None:
    _dotted(canvas, (120, 8), (120, 112))
    _seated(canvas, 145, hand=(202, 90))


def sitting_at_rest(canvas: Canvas, _phase: float) -> None:
    _dotted(canvas, (120, 8), (120, 112))
    _seated(canvas, 145)


def eyes_on_the_line(canvas: Canvas, phase: float) -> None:
    canvas.polygon([(155, 12), (205, 12), (262, 180), (98, 180)], _FAINT)
    canvas.lines([(108, 150), (252, 150)], _THING, 3)
    for lane, side, start in ((Lane.LEFT, -1, 0.0), (Lane.RIGHT, 1, 0.5)):
        near = (phase + start) % 1
        centre = 180 + side * (14 + 26 * near), 20 + 150 * near
        canvas.polygon(art.outline(lane, centre, 8 + 12 * near), _BODY)
    canvas.lines([(180, 143), (180, 157)], WHITE, 3)
    _gaze(canvas, (180, 150), 15)


def eyes_on_the_cross(canvas: Canvas, _phase: float) -> None:
    canvas.box((100, 30, 200, 130), _THING, 8, 3)
    canvas.box((184, 93, 32, 4), _BODY)
    canvas.box((198, 79, 4, 32), _BODY)
    _gaze(canvas, (200, 95), 28)


def _gaze(canvas: Canvas, target: Point, radius: float) -> None:
    """An eye at the left, which looks at a ring around the target."""
    x, y = 44, target[1]
    lid = [(x + across, 13 * (1 - (across / 24) ** 2)) for across in range(-24, 25, 2)]
    for side in (-1, 1):
        canvas.lines([(across, y + side * height) for across, height in lid], WHITE, 2)
    canvas.ellipse((x + 5, y), (8, 8), WHITE)
    _dotted(canvas, (x + 32, y), (target[0] - radius - 4, y), WHITE)
    canvas.ellipse(target, (radius, radius), WHITE, 2)


def _seated(canvas: Canvas, x: float, hand: Point | None = None) -> None:
    """A person on a chair, seen from the side. By default, the hands are in the lap."""
    _limb(canvas, [(x - 17, 72), (x - 17, 184)], 5, _THING)
    _limb(canvas, [(x - 17, 138), (x + 36, 138), (x + 36, 184)], 5, _THING)
    _limb(canvas, [(x, 66), (x, 122)], 24)
    _limb(canvas, [(x, 126), (x + 54, 126), (x + 54, 178)], 16)
    _limb(canvas, [(x + 52, 181), (x + 72, 181)], 10)
    arm = [(x + 1, 68), (x + 10, 100), hand or (x + 42, 112)]
    _limb(canvas, arm, 14, PAPER)  # an outline, which sets the arm off from the body
    _limb(canvas, arm, 10)
    head = x + 2, 32
    canvas.ellipse(head, (18, 18), _BODY)
    canvas.polygon([_towards(head, angle, 19.5) for angle in range(150, 331, 10)], _THING)
    for angle in range(175, 320, 33):  # the cap's electrodes
        canvas.ellipse(_towards(head, angle, 19), (2.5, 2.5), WHITE)
    canvas.ellipse((x + 13, 31), (2, 2), PAPER)


def _arm(canvas: Canvas, wrist: Point, phase: float, has_stick: bool, size: float = 1.0) -> None:
    """Only the hand moves, since a stroke comes from the wrist."""
    x, y = wrist
    angle = _HAND_DOWN + (_HAND_UP - _HAND_DOWN) * math.sin(math.pi * phase)
    _limb(canvas, [(x - 112 * size, y - 88 * size), (x - 98 * size, y)], 30 * size)
    _limb(canvas, [(x - 98 * size, y), wrist], 23 * size)
    if has_stick:
        _limb(canvas, [wrist, _towards(wrist, angle, 122 * size)], 6 * size, WHITE)
    _limb(canvas, [_towards(wrist, angle, reach * size) for reach in (16, 34)], 30 * size)
    thumb = [_towards(wrist, angle - 50, 16 * size), _towards(wrist, angle - 19, 48 * size)]
    _limb(canvas, thumb, 11 * size)


def _foot(canvas: Canvas, heel: Point, phase: float, size: float = 1.0) -> None:
    """The sole stays on the floor, and only the toes move."""

    def at(forward: float, up: float) -> Point:
        return heel[0] + forward * size, heel[1] - up * size

    _limb(canvas, [at(4, 130), at(4, 22)], 42 * size)
    canvas.polygon([at(4, 0), at(20, 62), at(98, 21), at(98, 0)], _BODY)
    angle = _TOES_UP * math.sin(math.pi * phase) ** 2
    _limb(canvas, [at(98, 10), _towards(at(98, 10), angle, 32 * size)], 20 * size, WHITE)


def _thought(canvas: Canvas) -> None:
    canvas.ellipse((108, 26), (4, 4), _THING, 2)
    canvas.ellipse((132, 32), (8, 8), _THING, 2)
    canvas.ellipse((248, 72), (98, 62), _THING, 2)


def _limb(canvas: Canvas, joints: Sequence[Point], width: float, colour: Colour = _BODY) -> None:
    """A thick line with round ends and joints."""
    for start, end in pairwise(joints):
        angle = _direction(start, end)
        corners = (start, -90), (end, -90), (end, 90), (start, 90)
        canvas.polygon([_towards(at, angle + turn, width / 2) for at, turn in corners], colour)
    for joint in joints:
        canvas.ellipse(joint, (width / 2, width / 2), colour)


def _dotted(canvas: Canvas, start: Point, end: Point, colour: Colour = _THING) -> None:
    for distance in range(0, round(math.dist(start, end)), 9):
        canvas.ellipse(_towards(start, _direction(start, end), distance), (1.6, 1.6), colour)


def _arrowhead(canvas: Canvas, before: Point, tip: Point) -> None:
    angle = _direction(before, tip)
    canvas.polygon([_towards(tip, angle + turn, 7) for turn in (0, 120, 240)], _THING)


def _direction(start: Point, end: Point) -> float:
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))


def _towards(start: Point, degrees: float, distance: float) -> Point:
    """0 degrees is to the right, and 90 is down."""
    angle = math.radians(degrees)
    return start[0] + distance * math.cos(angle), start[1] + distance * math.sin(angle)
