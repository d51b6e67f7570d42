"""The live decoder and the model file. `signal` feeds `recipes`, and `training` fits them.

Promised to users: the five `...Classifier` estimators.
The other names are for the program's own use, and may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
