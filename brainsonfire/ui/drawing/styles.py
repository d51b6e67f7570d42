"""The few sizes and weights in which all text is set."""

from typing import NamedTuple


class Style(NamedTuple):
    size: int
    """The font's size, in pixels of the 1280 x 720 canvas."""
    bold: bool = False


NOTE = Style(18)
"""Labels and hints. Nothing is smaller: this is 11 pixels in a window of 800 x 600."""
BODY = Style(22)
"""Whatever has to be read: explanations, instructions, lists."""
STRONG = Style(22, bold=True)
HEADING = Style(28, bold=True)
TITLE = Style(40, bold=True)
DISPLAY = Style(60, bold=True)
"""For what is seen at a glance, such as the final score."""
