"""The user's register of codes and sessions.

It keeps a code from being chosen twice, and tells learning and erasing where sessions are. A
session stays in it while its folder is away, since that may be a disk which is unplugged.
"""

import logging
import re
import secrets
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from filelock import FileLock
from pydantic import Field, model_validator

from brainsonfire._base import Document, Part, user_folder
from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.sessions._manifest import MANIFEST, Manifest
from brainsonfire.sessions._person import TAG_DIGITS, Person, person_before_tags, session_number

_TEMPORARY = re.compile(r"bof-(demo-)?[a-z0-9_]{8}")
"""The temporary folders of play and of the demo, which the program deletes when it ends."""


class _OfPerson(Part):
    participant: str = ""
    """Empty if it is not known whose it is."""
    participant_tag: str = ""

    @property
    def person(self) -> Person:
        return Person(self.participant, self.participant_tag)


class RegisteredSession(_OfPerson):
    """A session that was written to or played from, as it was last seen."""

    folder: str
    folder_id: str = ""
    """See the function `folder_id`."""


class ErasedPerson(_OfPerson):
    """Remembered so that erasing this code again cannot take somebody else who has it."""

    folders: list[str] = Field(default_factory=list)
    """Those that were emptied and are still to be removed, if erasing was cut off."""


class Register(Document):
    KIND = "participants"
    VERSION = 4

    codes: list[str] = Field(default_factory=list)
    """Every code that was ever used. It stays taken when its data is deleted."""
    sessions: list[RegisteredSession] = Field(default_factory=list)
    exports: list[str] = Field(default_factory=list)
    """The `sub-` folders that were exported."""
    erased: list[ErasedPerson] = Field(default_factory=list)

    @model_validator(mode="before")
    @classmethod
    def _upgrade(cls, fields: dict[str, Any]) -> dict[str, Any]:
        """Version 1 kept only the sessions' paths, under the key `folders`."""
        folders = fields.get("folders", [])
        if not isinstance(folders, list) or not all(isinstance(one, str) for one in folders):
            raise ValueError("folders must be a list of paths")
        kept = {key: value for key, value in fields.items() if key != "folders"}
        return {"sessions": [_as_seen_now(Path(folder)) for folder in folders]} | kept

    @classmethod
    def load(cls) -> "Register":
        """Empty only if there is no file yet. Raises `BofError` if it cannot be read."""
        try:
            register = cls.read(register_file())
        except BofError as error:
            if isinstance(error.__cause__, FileNotFoundError | NotADirectoryError):
                return cls()
            raise
        register.sessions = [e for e in register.sessions if not _was_temporary(Path(e.folder))]
        return register


def register_file() -> Path:
    return user_folder() / "participants.json"


@cache
def warn_once(message: str) -> None:
    """Tell the user of a file that cannot be read, where that must not stop the work."""
    logging.getLogger(__name__).warning(message)


@contextmanager
def editing_register() -> Iterator[Register]:
    """Raises `BofError` if the register cannot be read, so that it is never written over.

    One that cannot be written gets only a warning, because that must not stop a recording.
    """
    lock = FileLock(user_folder() / ".participants.lock")
    with suppress(OSError):
        user_folder().mkdir(parents=True, exist_ok=True)
        lock.acquire()
    try:
        yield (register := Register.load())
        register.codes = list(dict.fromkeys(register.codes))
        try:
            register.write(register_file())
        except BofError as error:
            warn_once(f"{error} The register of participants is not up to date.")
    finally:
        lock.release()


def _is_session(folder: Path) -> bool:
    try:
        return (folder / MANIFEST).is_file()
    except OSError:  # somebody else's folder
        return False


def _was_temporary(folder: Path) -> bool:
    return bool(_TEMPORARY.fullmatch(folder.parent.name)) and not _is_session(folder)


def folder_id(folder: Path) -> str:
    """The file system's numbers for a folder, or "" if it has none.

    They stay when the folder is renamed or moved on its disk, and a copy gets others. So they
    tell a session that was moved from one that still lies on a disk which is away.
    """
    try:
        status = folder.stat()
    except OSError:
        return ""
    return f"{status.st_dev}:{status.st_ino}" if status.st_ino else ""


def _as_seen_now(folder: Path, code: str = "") -> RegisteredSession:
    """`code` stands in if the session cannot be read."""
    person = Person(code)
    with suppress(BofError):
        manifest = Manifest.read(folder / MANIFEST)
        code, tag = manifest.participant, manifest.participant_tag
        person = person_before_tags(code, folder) if tag is None else Person(code, tag)
    return RegisteredSession(
        folder=str(folder),
        folder_id=folder_id(folder),
        participant=person.code,
        participant_tag=person.tag,
    )


def remember_session(folder: Path, code: str) -> None:
    new, codes = _as_seen_now(folder.resolve(), code), [code]
    with suppress(BofError):
        codes += Manifest.read(folder / MANIFEST).former_codes

    def is_replaced(old: RegisteredSession) -> bool:
        # Another person's session may have had this path or these numbers, and been moved away.
        if new.folder_id and old.folder_id == new.folder_id:
            return any(map(old.person.has_code, ["", *codes]))
        return old.folder == new.folder and old.person in (new.person, Person(""))

    try:
        with editing_register() as register:
            register.codes.append(code)
            register.sessions = [*(old for old in register.sessions if not is_replaced(old)), new]
    except BofError as error:
        warn_once(f"{error} It is left as it is, so {folder} is not entered in it.")


def remember_exports(folders: Collection[Path]) -> None:
    """Note where copies of the EEG went, so that erasing can name them."""
    try:
        with editing_register() as register:
            register.exports = sorted({*register.exports, *(str(f.resolve()) for f in folders)})
    except BofError as error:
        warn_once(f"{error} It is left as it is, so this export is not entered in it.")


def known_folders(settings: Settings, near: Iterable[Path] = ()) -> list[Path]:
    """Every session in the sessions folder, beside one of `near`, or on the user's list."""
    found = []
    for parent in (Path(settings.sessions.folder), *(folder.resolve().parent for folder in near)):
        with suppress(OSError):
            found += sorted(parent.iterdir())
    try:
        found += [Path(entry.folder) for entry in Register.load().sessions]
    except BofError as error:
        warn_once(f"{error} Sessions that only this file lists are left out.")
    return list(dict.fromkeys(folder.resolve() for folder in found if _is_session(folder)))


def new_person(folder: Path, settings: Settings) -> Person:
    """Someone with a code that nobody has had: P07 for s7 if that is free, and else the next."""
    try:
        Register.load()
    except BofError as error:
        raise BofError(
            f"{error} Without it, no unused code can be chosen. Restore that file or move it "
            "away, or give a code with --participant."
        ) from error
    with editing_register() as register:
        codes = list(register.codes)
        for other in known_folders(settings, [folder]):
            with suppress(BofError):
                codes.append(Manifest.read(other / MANIFEST).participant)
        numbered = (re.fullmatch(r"P[-_]?(\d+)", code, re.IGNORECASE) for code in codes)
        taken = {int(match[1]) for match in numbered if match}
        number = session_number(folder)
        if number is None or number in taken:
            number = next(free for free in count(number or 1) if free not in taken)
        register.codes.append(f"P{number:02}")
    return Person(f"P{number:02}", secrets.token_hex(TAG_DIGITS // 2))
