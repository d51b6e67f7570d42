"""One `Player`, checked once, and what it opens into: hits, with a decoder, recorder and learner.

Only for the program's own use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
