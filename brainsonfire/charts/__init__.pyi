from ._chart import DRUM_KIT, Beat, Chart, Note
from ._library import find_songs, library, load_chart, locate_song, shipped_song, short_name

__all__ = [
    "DRUM_KIT",
    "Beat",
    "Chart",
    "Note",
    "find_songs",
    "library",
    "load_chart",
    "locate_song",
    "shipped_song",
    "short_name",
]
