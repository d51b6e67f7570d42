"""Shows the studies' results: one module a study, with its figures and its part of the page.

Only for the program's own use: these names may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
