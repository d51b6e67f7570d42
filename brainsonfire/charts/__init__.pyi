from ._audio_song import chart_audio, chart_into_library
from ._catalogue import IMAGERY_LESSON, ORDERS, Catalogue, Listing, album_art, purpose_of, search
from ._chart import DIFFICULTIES, DRUM_KIT, Beat, Chart, Note, Section
from ._library import find_songs, library, locate_song, short_name
from ._loading import is_audio, load_chart, shipped_song
from ._long_notes import LONG_NOTES, chart_of_cues, with_long_notes, with_these_long_notes
from ._packed import read_song_file
from ._sections import find_section, from_section, sections_of

__all__ = [
    "DIFFICULTIES",
    "DRUM_KIT",
    "IMAGERY_LESSON",
    "LONG_NOTES",
    "ORDERS",
    "Beat",
    "Catalogue",
    "Chart",
    "Listing",
    "Note",
    "Section",
    "album_art",
    "chart_audio",
    "chart_into_library",
    "chart_of_cues",
    "find_section",
    "find_songs",
    "from_section",
    "is_audio",
    "library",
    "load_chart",
    "locate_song",
    "purpose_of",
    "read_song_file",
    "search",
    "sections_of",
    "shipped_song",
    "short_name",
    "with_long_notes",
    "with_these_long_notes",
]
