"""Turning a music file into a song while the player watches."""

from pathlib import Path

from brainsonfire import charts
from brainsonfire.ui import Window
from brainsonfire.ui.screens import show_progress


def song_for_file(window: Window, path: Path) -> Path:
    """The song to play for a file that the player dropped on the window.

    Music is charted into the player's library, with a progress bar, unless it is there already.
    Any other path is returned as it is. Raises `BofError` if the music cannot be charted.
    """
    if not charts.is_audio(path):
        return path
    show_progress(window, "Making a song", path.name, 0)
    return charts.chart_into_library(
        path, lambda doing, done: show_progress(window, "Making a song", doing, done)
    )
