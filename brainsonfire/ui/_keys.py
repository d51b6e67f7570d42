"""Naming keys by their position, so that the same fingers play on every keyboard layout."""

from collections.abc import Collection
from string import ascii_lowercase

import pygame

from brainsonfire.config import GameSettings
from brainsonfire.errors import BofError
from brainsonfire.events import Lane

_US_LAYOUT = {
    **dict(enumerate(ascii_lowercase + "1234567890", pygame.KSCAN_A)),
    **dict(enumerate("-=[]\\", pygame.KSCAN_MINUS)),
    **dict(enumerate(";'`,./", pygame.KSCAN_SEMICOLON)),
}
"""By scancode, what a US keyboard has printed there. The other keys are alike on all layouts."""
_SIGNS = "+", "-", "="  # these mean more and less, wherever a layout puts them


def _printed_name(code: int) -> str:
    """pygame's usual names leave out the letters of other alphabets."""
    return pygame.key.name(code) or pygame.key.name(code, use_compat=False).lower()


def key_name(event: pygame.Event, lane_keys: Collection[str]) -> str:
    """The name of the key at this position on a US keyboard.

    A key keeps its own name if that is a sign, or a lane's key that no US keyboard has.
    """
    printed = _printed_name(event.key)
    by_position = _US_LAYOUT.get(getattr(event, "scancode", 0), printed)
    is_foreign_lane_key = printed in lane_keys and printed not in _US_LAYOUT.values()
    if by_position not in lane_keys and (printed in _SIGNS or is_foreign_lane_key):
        return printed
    return by_position


def key_lanes(settings: GameSettings) -> dict[str, Lane]:
    """Each lane's keys, by the names that `key_name` gives."""
    lanes: dict[str, Lane] = {}
    for lane, names in ((Lane.LEFT, settings.left_keys), (Lane.RIGHT, settings.right_keys)):
        for name in names:
            try:
                code = pygame.key.key_code(name.lower())
            except ValueError as error:
                raise BofError(f"game.{lane}_keys has '{name}', which is no key's name.") from error
            if lanes.setdefault(_printed_name(code), lane) != lane:
                raise BofError(f"The key '{name}' is in both game.left_keys and game.right_keys.")
    return lanes
