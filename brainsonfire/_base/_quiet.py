"""Hiding what C libraries print, where the user gets a clearer message from us."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_STDERR = 2


@contextmanager
def hushed() -> Iterator[None]:
    """Discard all that is written to standard error inside the block, even by C code.

    ALSA, for example, prints nine lines when there is no sound card.
    """
    sys.stderr.flush()
    real = os.dup(_STDERR)
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, _STDERR)
    try:
        yield
    finally:
        os.dup2(real, _STDERR)
        os.close(real)
        os.close(nowhere)
