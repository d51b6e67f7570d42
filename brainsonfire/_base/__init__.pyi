from . import limits
from ._arrays import Bools, Floats, Ints
from ._clock import now
from ._documents import Document, Part
from ._files import read_bytes, replace_file, shipped, user_folder
from ._progress import SIMULATED_NOTE, Progress, Say, quietly
from ._quiet import hushed
from ._text import decode_text, read_text
from ._toml import ANY_CASE, Table, read_toml, update_toml, validate_table

__all__ = [
    "ANY_CASE",
    "SIMULATED_NOTE",
    "Bools",
    "Document",
    "Floats",
    "Ints",
    "Part",
    "Progress",
    "Say",
    "Table",
    "decode_text",
    "hushed",
    "limits",
    "now",
    "quietly",
    "read_bytes",
    "read_text",
    "read_toml",
    "replace_file",
    "shipped",
    "update_toml",
    "user_folder",
    "validate_table",
]
