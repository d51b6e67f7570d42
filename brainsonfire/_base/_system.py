"""What the operating system provides: the clock, the terminal and standard error."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

# Not `monotonic`, which ticks at 15.6 ms on Windows before Python 3.13.
now = time.perf_counter
"""The one clock that time-stamps hits, samples and frames.

Its readings are called wall times throughout the program. They are seconds from an arbitrary start,
not the time of day, and are named so to tell them from song times and LSL's times.
"""

_STDERR = 2


def on_this_system(*, linux: str, windows: str, macos: str) -> str:
    """The text for the system that we run on. The other Unix systems get that of Linux."""
    return {"win32": windows, "darwin": macos}.get(sys.platform, linux)


def has_terminal() -> bool:
    """Whether standard input is a terminal."""
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    if sys.platform == "win32":  # where `isatty` is also true of NUL, which scripts are given
        import ctypes
        import msvcrt

        handle = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdin.fileno()))
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong())))
    return True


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
