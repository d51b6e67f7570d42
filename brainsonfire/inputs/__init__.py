"""Pads, controllers, the socket and autoplay, as sources of time-stamped hits.

Only for the program's own use: these names may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
