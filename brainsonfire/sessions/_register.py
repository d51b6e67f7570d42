"""The user's list of participant codes and session folders, so that no code is chosen twice."""

import re
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock
from pydantic import Field

from brainsonfire._base import Document, user_folder
from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.sessions._manifest import MANIFEST, Manifest
from brainsonfire.sessions._person import TAG_DIGITS, Person, session_number

_FILE = "participants.json"


class Register(Document):
    KIND = "participants"

    codes: list[str] = Field(default_factory=list)
    """Every code that was ever used. It stays taken when its data is deleted."""
    folders: list[str] = Field(default_factory=list)
    """The sessions that were written to or played from, wherever they are."""


def _read() -> Register:
    try:
        return Register.read(user_folder() / _FILE)
    except BofError:  # missing or damaged; the sessions nearby still show which codes are taken
        return Register()


@contextmanager
def _editing() -> Iterator[Register]:
    """A user's folder that cannot be written to must not stop a recording."""
    lock = FileLock(user_folder() / ".participants.lock")
    with suppress(OSError):
        user_folder().mkdir(parents=True, exist_ok=True)
        lock.acquire()
    try:
        yield (register := _read())
        register.codes = list(dict.fromkeys(register.codes))
        register.folders = [f for f in dict.fromkeys(register.folders) if _is_session(Path(f))]
        with suppress(BofError):
            register.write(user_folder() / _FILE)
    finally:
        lock.release()


def _is_session(folder: Path) -> bool:
    try:
        return (folder / MANIFEST).is_file()
    except OSError:  # somebody else's folder
        return False


def remember_session(folder: Path, code: str) -> None:
    with _editing() as register:
        register.codes.append(code)
        register.folders.append(str(folder.resolve()))


def retire_codes(codes: Iterable[str]) -> None:
    """Keep these codes taken after their sessions were erased, and forget where those were."""
    with _editing() as register:  # which drops every folder that is no session any more
        register.codes.extend(codes)


def registered_folders() -> list[Path]:
    """The sessions on the user's list that are still there."""
    return [folder for folder in map(Path, _read().folders) if _is_session(folder)]


def known_folders(settings: Settings, near: Iterable[Path] = ()) -> list[Path]:
    """Every session in the sessions folder, beside one of `near`, or on the user's list."""
    found = []
    for parent in (Path(settings.sessions.folder), *(folder.resolve().parent for folder in near)):
        with suppress(OSError):
            found += sorted(parent.iterdir())
    found += registered_folders()
    return list(dict.fromkeys(folder.resolve() for folder in found if _is_session(folder)))


def new_person(folder: Path, settings: Settings) -> Person:
    """Someone with a code that nobody has had: P07 for s7 if that is free, and else the next."""
    with _editing() as register:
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
