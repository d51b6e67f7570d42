"""The ways to turn EEG into decisions. `_recipe.py` says what a recipe is.

Only for the program's own use: these names may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
