from ._app import App
from ._playthrough import Playthrough
from ._window import Key, Window, start_display

__all__ = ["App", "Key", "Playthrough", "Window", "start_display"]
