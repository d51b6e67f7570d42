from ._app import App
from ._keys import key_lanes
from ._playthrough import Playthrough, clock_for
from ._side import Side, player_name
from ._window import DROPPED, POINT, TYPED, Key, Window, WindowClosedError, start_display

__all__ = [
    "DROPPED",
    "POINT",
    "TYPED",
    "App",
    "Key",
    "Playthrough",
    "Side",
    "Window",
    "WindowClosedError",
    "clock_for",
    "key_lanes",
    "player_name",
    "start_display",
]
