"""`bof learn`, which only the game starts."""

import os
from pathlib import Path

from brainsonfire import flows
from brainsonfire.cli._common import end_with_parent, settings_for
from brainsonfire.errors import BofError

_LOWEST_PRIORITY = 19


def learn(record: Path, playing: Path) -> None:
    """Fit again after a song, and print what came of it."""
    end_with_parent()
    if hasattr(os, "nice"):
        os.nice(_LOWEST_PRIORITY)
    try:
        print(flows.learn(record, playing, settings_for()))
    except BofError as error:
        print(f"The model stays. {str(error).removeprefix('No, ').capitalize()}")
