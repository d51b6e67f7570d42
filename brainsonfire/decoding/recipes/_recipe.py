"""What the decoder asks of a recipe."""

from collections.abc import Callable
from typing import Protocol

from brainsonfire._base import Floats

NO_MOVEMENT = -10.0
"""A movement score that no threshold lets through."""


class Recipe(Protocol):
    """A fitted way to score the window that ends at each frame."""

    @property
    def boundary(self) -> float | None:
        """The movement score that divides cut-out trials, if it has one."""

    def start(self) -> Callable[[Floats], Floats]:
        """A fresh filter from (4 x frames, channels) at 128 Hz to (frames, 2) scores.

        The first is for movement, in units of its spread at rest. The second is the log-odds of
        right over left. The filter remembers what came before, and never looks ahead.

        A third column, if there is one, lets the detector answer early. It is the number of frames
        until the window will fit the movement best.
        """
