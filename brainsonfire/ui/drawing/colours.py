"""The palette."""

from collections.abc import Sequence

from brainsonfire.events import Lane

Colour = tuple[int, int, int] | tuple[int, int, int, int]
NIGHT, PANEL, EDGE = (11, 9, 24), (24, 22, 44), (62, 58, 98)
WHITE, DIM = (242, 240, 250), (158, 154, 186)
GOLD, GOOD, BAD = (255, 204, 77), (104, 224, 150), (255, 104, 112)
LANE_COLOURS = {Lane.LEFT: (255, 138, 48), Lane.RIGHT: (64, 196, 255)}


def mix(a: Sequence[int], b: Sequence[int], share: float) -> tuple[int, int, int]:
    red, green, blue = (round(x + (y - x) * share) for x, y in zip(a[:3], b[:3]))
    return red, green, blue
