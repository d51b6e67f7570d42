"""What a player does."""

from enum import StrEnum
from typing import NamedTuple


class Lane(StrEnum):
    """A hand, and its side of the highway."""

    LEFT = "left"
    RIGHT = "right"


class Hit(NamedTuple):
    """A strike, stamped in seconds with when it happened, not with when it arrived."""

    time: float
    lane: Lane
