"""The operator's tools: the monitor, and the test of the rig's delays.

Only for the program's own use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
