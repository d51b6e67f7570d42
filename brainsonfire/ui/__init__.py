"""Everything pygame: the window, and a song as it is played in it.

Only for the program's own use: these names may change.
"""

import os

import lazy_loader

# Its greeting would go to standard output, which --json keeps for the result.
os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
# Ctrl-C and `kill` are Python's to handle.
os.environ.setdefault("SDL_NO_SIGNAL_HANDLERS", "1")

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
