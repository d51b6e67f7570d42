from ._catalogue import ORDERS, Catalogue, Listing, album_art, search
from ._chart import DIFFICULTIES, DRUM_KIT, Beat, Chart, Note
from ._library import find_songs, library, locate_song, short_name
from ._loading import load_chart, shipped_song
from ._packed import read_song_file
from ._shipped import purpose_of

__all__ = [
    "DIFFICULTIES",
    "DRUM_KIT",
    "ORDERS",
    "Beat",
    "Catalogue",
    "Chart",
    "Listing",
    "Note",
    "album_art",
    "find_songs",
    "library",
    "load_chart",
    "locate_song",
    "purpose_of",
    "read_song_file",
    "search",
    "shipped_song",
    "short_name",
]
