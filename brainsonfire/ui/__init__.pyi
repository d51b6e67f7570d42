from ._app import App
from ._playthrough import Playthrough, clock_for
from ._side import Side, player_name
from ._window import POINT, TYPED, Key, Window, WindowClosedError, start_display

__all__ = [
    "POINT",
    "TYPED",
    "App",
    "Key",
    "Playthrough",
    "Side",
    "Window",
    "WindowClosedError",
    "clock_for",
    "player_name",
    "start_display",
]
