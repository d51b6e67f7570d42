"""The few sizes and weights in which all text is set."""

from typing import NamedTuple

_LINE_SPACING = 1.3  # in times the font's size
_CAPITALS_MIDDLE = 0.41  # below the top of a line, in times the font's size


class Style(NamedTuple):
    size: int
    """The font's size, in pixels of the 1280 x 720 canvas."""
    bold: bool = False

    @property
    def line_height(self) -> float:
        """From the top of one line to the top of the next."""
        return _LINE_SPACING * self.size

    def top_for(self, middle: float, height: float = 0) -> float:
        """The top of a text that is centred on `middle`. `height` is needed if it is wrapped."""
        return middle - _CAPITALS_MIDDLE * self.size - max(0, height - self.line_height) / 2


NOTE = Style(18)
"""Labels and hints. Nothing is smaller: this is 11 pixels in a window of 800 x 600."""
BODY = Style(22)
"""Whatever has to be read: explanations, instructions, lists."""
STRONG = Style(22, bold=True)
HEADING = Style(28, bold=True)
TITLE = Style(40, bold=True)
DISPLAY = Style(60, bold=True)
"""For what is seen at a glance, such as the final score."""
