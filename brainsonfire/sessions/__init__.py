"""Recordings on disk: writing, reading, importing and exporting them.

Promised to users: `Session`.
The other names are for the program's own use, and may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
