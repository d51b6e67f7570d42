"""Everything pygame: screens, keyboard and sound."""

import os

# Its greeting would go to standard output, which --json keeps for the result.
os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
# Ctrl-C and `kill` are Python's to handle.
os.environ.setdefault("SDL_NO_SIGNAL_HANDLERS", "1")
