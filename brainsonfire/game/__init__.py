"""The rules: judging, scoring, the song clock, replays and best scores. No pygame.

Promised to users: `judge` and `Tally`.
The other names are for the program's own use, and may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
