"""The game from the user's side: the menu, the demo and replays.

Only for the program's own use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
