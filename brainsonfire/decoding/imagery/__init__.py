"""The `imagery` recipe: which hand a player imagines, from the mu and beta rhythms.

docs/imagery.md explains the method. Only for the program's own use: these names may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
