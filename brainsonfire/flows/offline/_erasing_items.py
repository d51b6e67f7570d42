"""The entries of an erasure's list: what is to be deleted, and what has to be left."""

from pathlib import Path
from typing import Literal, NamedTuple

Kind = Literal[
    "session", "model", "model-copy", "report", "scores", "replay", "export", "link", "file"
]
SHARED_CODE = "somebody else has or had the same code, so it may be theirs"


class ToDelete(NamedTuple):
    kind: Kind
    path: Path
    note: str = ""
    files: tuple[Path, ...] = ()
    """The files that go. Empty for scores and replays, of which others' parts must stay."""


class Left(NamedTuple):
    """Something that may hold the person's data, and that the user must deal with."""

    kind: Kind
    path: Path
    note: str
    """Why it is left, and what to do about it."""


Item = ToDelete | Left
