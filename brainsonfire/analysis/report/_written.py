"""What a report on the disk says of itself: who is in it, and which figures were written for it."""

import hashlib
import json
import re
from pathlib import Path
from typing import NamedTuple

from brainsonfire._base import read_text
from brainsonfire.errors import BofError

PAGE = "report.html"
NUMBERS = "report.json"
SPREADSHEET = "report.csv"
_LIKE_A_FIGURE = re.compile(r"(\d+|(simulated-)?group)-[\w-]+\.svg")
"""How the report names its figures. A user may name theirs so too, so this proves nothing."""


class WrittenReport(NamedTuple):
    people: list[tuple[str, str]]
    """Each entry's code, and the name of its session's folder."""
    figures: list[Path]
    """Those that the program recorded having written, and that nobody has changed since."""
    doubtful_figures: list[Path]
    """The others that are named like its figures: a user's own, or of an earlier release."""


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def written_report(folder: Path) -> WrittenReport:
    """Raises `BofError` if the folder has a report.json that is damaged, or another program's."""
    people, recorded = [], {}
    if (path := folder / NUMBERS).exists():
        try:
            stored = json.loads(read_text(path))
            people = [(str(e["participant"]), str(e["session"])) for e in stored["participants"]]
            recorded = dict(stored.get("figure_files", {}))
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            raise BofError(
                f"{path} is damaged or another program's, and is not written over. "
                "Move it away, or choose another folder with --out."
            ) from error
    figures, doubtful = [], []
    for file in sorted(filter(Path.is_file, folder.glob("figures/*.svg"))):
        if file.name in recorded and recorded[file.name] == checksum(file.read_bytes()):
            figures.append(file)
        elif _LIKE_A_FIGURE.fullmatch(file.name):
            doubtful.append(file)
    return WrittenReport(people, figures, doubtful)
