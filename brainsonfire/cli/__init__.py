"""The `bof` command. Each command imports what it needs when it runs, so `bof` starts at once."""

from brainsonfire.cli._main import main

__all__ = ["main"]
