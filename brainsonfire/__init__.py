"""Brains on Fire: a two-lane drum game played with brain signals.

The names here are the Python interface; docs/python.md shows them at work. Each is loaded when it
is first used, so that the game waits for neither scikit-learn nor liblsl.
"""

import lazy_loader

__version__ = "0.4.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__ = [*__all__, "__version__"]
