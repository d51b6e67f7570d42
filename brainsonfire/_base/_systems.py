"""Advice that differs between operating systems."""

import sys


def on_this_system(*, linux: str, windows: str, macos: str) -> str:
    """The text for the system that we run on. The other Unix systems get that of Linux."""
    return {"win32": windows, "darwin": macos}.get(sys.platform, linux)
