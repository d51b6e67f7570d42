from . import limits
from ._arrays import Bools, Floats, Ints
from ._child import CHILD_OPTION, ChildReport, end_with_parent, parse_report, tell_parent
from ._code_pages import CODE_PAGES, guess_encoding, misreadings
from ._documents import Document, Part
from ._files import read_bytes, replace_file, shipped, user_folder
from ._progress import ALL_SIGNALS_NOTE, SIMULATED_NOTE, Progress, Say, quietly
from ._system import has_terminal, hushed, now, on_this_system
from ._text import command_line, counted, decode_text, encoding_remarks, read_text
from ._toml import ANY_CASE, Table, read_toml, update_toml, validate_table
from ._units import unit_in_microvolts

__all__ = [
    "ALL_SIGNALS_NOTE",
    "ANY_CASE",
    "CHILD_OPTION",
    "CODE_PAGES",
    "SIMULATED_NOTE",
    "Bools",
    "ChildReport",
    "Document",
    "Floats",
    "Ints",
    "Part",
    "Progress",
    "Say",
    "Table",
    "command_line",
    "counted",
    "decode_text",
    "encoding_remarks",
    "end_with_parent",
    "guess_encoding",
    "has_terminal",
    "hushed",
    "limits",
    "misreadings",
    "now",
    "on_this_system",
    "parse_report",
    "quietly",
    "read_bytes",
    "read_text",
    "read_toml",
    "replace_file",
    "shipped",
    "tell_parent",
    "unit_in_microvolts",
    "update_toml",
    "user_folder",
    "validate_table",
]
