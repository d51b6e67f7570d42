"""What a user does from start to end. The only place that joins the game and EEG.

Only for the program's own use; what is promised to users is in `brainsonfire` itself.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
