from . import art, captions, figures, hud, styles
from ._canvas import HEIGHT, WIDTH, Box, Canvas, Point
from ._decoder_result import draw_decoder_result
from ._fonts import font_file
from ._highway import Highway
from ._long_note_view import LongNoteView, draw_backdrop
from ._plots import FAULTS, draw_head_levels, draw_head_map, draw_plot, names_that_fit
from .colours import BAD, DIM, EDGE, GOLD, GOOD, LANE_COLOURS, NIGHT, WHITE, Colour

__all__ = [
    "BAD",
    "DIM",
    "EDGE",
    "FAULTS",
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
    "LongNoteView",
    "Point",
    "art",
    "captions",
    "draw_backdrop",
    "draw_decoder_result",
    "draw_head_levels",
    "draw_head_map",
    "draw_plot",
    "figures",
    "font_file",
    "hud",
    "names_that_fit",
    "styles",
]
