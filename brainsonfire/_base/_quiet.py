"""Keeping C libraries' chatter from the user, who gets our own message instead."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_STDERR = 2


@contextmanager
def hushed() -> Iterator[None]:
    """ALSA, for one, prints nine lines when there is no sound card."""
    sys.stderr.flush()
    real, nowhere = os.dup(_STDERR), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, _STDERR)
    try:
        yield
    finally:
        os.dup2(real, _STDERR)
        os.close(real)
        os.close(nowhere)
