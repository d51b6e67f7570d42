"""Channels, units and sample times. `lsl` and `files` are the sources.

Promised to users: `Channel`, `Movement`, `Recording` and `Role`.
The other names are for the program's own use, and may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
