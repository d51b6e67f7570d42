"""Wireless headsets through BrainFlow: their layouts, lost packets, and a live stream.

Only for the program's own use: these names may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
