"""Song folders and chart files, as two lanes of notes.

Promised to users: `Chart`, `Note`, `find_songs` and `load_chart`.
The other names are for the program's own use, and may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
