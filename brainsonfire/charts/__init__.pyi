from ._chart import DRUM_KIT, Beat, Chart, Note
from ._library import find_songs, library, locate_song, short_name
from ._loading import load_chart, shipped_song
from ._packed import read_song_file

__all__ = [
    "DRUM_KIT",
    "Beat",
    "Chart",
    "Note",
    "find_songs",
    "library",
    "load_chart",
    "locate_song",
    "read_song_file",
    "shipped_song",
    "short_name",
]
