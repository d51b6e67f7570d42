"""Song folders and chart files, as two lanes of notes."""

from brainsonfire.charts._chart import Chart, Note
from brainsonfire.charts._library import find_songs, load_chart

__all__ = ["Chart", "Note", "find_songs", "load_chart"]
