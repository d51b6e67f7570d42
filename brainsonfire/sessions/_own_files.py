"""Which files in a session's folder the program wrote, as opposed to what a user put there."""

import re
from pathlib import Path

from brainsonfire.sessions._block_reader import CLOCK, EVENTS
from brainsonfire.sessions._brainvision import DATA, HEADER, MARKERS
from brainsonfire.sessions._manifest import MANIFEST
from brainsonfire.sessions._models import IMAGERY_MODEL, MODEL

_IN_A_BLOCK = "|".join(map(re.escape, (HEADER, DATA, MARKERS, EVENTS, CLOCK)))
_OWN_FILE = re.compile(
    rf"{re.escape(MANIFEST)}|{re.escape(MODEL)}|{re.escape(IMAGERY_MODEL)}|\.learned\.npz"
    r"|earlier-models/(model|imagery)-\d+\.npz"
    rf"|block-\d+/({_IN_A_BLOCK}|decoder-\d+\.npz)"
)


def is_session_file(path: Path, folder: Path) -> bool:
    """Whether the program writes a file of this name in the session `folder`."""
    return bool(_OWN_FILE.fullmatch(finished_name(path).relative_to(folder).as_posix()))


def is_session_folder(name: str) -> bool:
    """Whether the program makes a folder of this name in a session."""
    return bool(re.fullmatch(r"block-\d+|earlier-models", name))


def finished_name(path: Path) -> Path:
    """The file that this one is a draft of, if a crash left it half written; else itself."""
    draft = re.fullmatch(r"\.(.+)\.\d+\.part", path.name)
    return path.with_name(draft[1]) if draft else path
