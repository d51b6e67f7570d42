from ._app import App
from ._playthrough import Playthrough
from ._side import Entrant, Side, player_name
from ._window import POINT, TYPED, Key, Window, WindowClosedError, start_display

__all__ = [
    "POINT",
    "TYPED",
    "App",
    "Entrant",
    "Key",
    "Playthrough",
    "Side",
    "Window",
    "WindowClosedError",
    "player_name",
    "start_display",
]
