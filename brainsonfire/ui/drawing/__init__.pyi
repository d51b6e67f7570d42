from . import art, hud
from ._canvas import HEIGHT, WIDTH, Box, Canvas
from ._decoder_result import draw_decoder_result
from ._highway import Highway
from .colours import BAD, DIM, EDGE, GOLD, GOOD, LANE_COLOURS, NIGHT, WHITE, Colour

__all__ = [
    "BAD",
    "DIM",
    "EDGE",
    "GOLD",
    "GOOD",
    "HEIGHT",
    "LANE_COLOURS",
    "NIGHT",
    "WHITE",
    "WIDTH",
    "Box",
    "Canvas",
    "Colour",
    "Highway",
    "art",
    "draw_decoder_result",
    "hud",
]
