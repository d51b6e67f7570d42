"""Finding sessions, sorting them by person, and correcting whose they are."""

import re
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path
from typing import Protocol, TypeVar

from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.sessions._person import Person, check_code
from brainsonfire.sessions._register import known_folders, remember_session
from brainsonfire.sessions._session import Session, SessionWriter, locked


class _OfOnePerson(Protocol):
    """A session, or the results of one."""

    @property
    def person(self) -> Person: ...


_Session = TypeVar("_Session", bound=_OfOnePerson)


def next_free(root: Path) -> Path:
    """The first of s1, s2 and so on that is not there yet."""
    return next(root / f"s{n}" for n in count(1) if not (root / f"s{n}").exists())


def open_sessions(folders: Sequence[Path]) -> list[Session]:
    """Open each folder once. A session named twice would be tested on its own training data."""
    return [Session(folder) for folder in {f.resolve(): f for f in folders}.values()]


def known_sessions(settings: Settings, near: Iterable[Path] = ()) -> list[Session]:
    """The readable sessions among `known_folders`, the oldest first."""
    sessions = []
    for folder in known_folders(settings, near):
        with suppress(BofError):
            sessions.append(Session(folder))

    def age(session: Session) -> tuple[str, str]:
        padded = re.sub(r"\d+", lambda digits: digits[0].zfill(6), session.folder.name)
        return session.manifest.created, padded  # so that s9 comes before s10

    return sorted(sessions, key=age)


def group_by_person(sessions: Sequence[_Session]) -> list[list[_Session]]:
    """Each person's sessions.

    Where a code belongs to several people by accident, a session that was given that code by hand
    could be any one's. Such sessions then form a group of their own.
    """
    groups: dict[tuple[str, str], list[_Session]] = {}
    for session in sessions:
        code, tag = session.person
        tags = {other.person.tag for other in sessions if other.person.has_code(code)} - {""}
        groups.setdefault((code.casefold(), tag if len(tags) > 1 else ""), []).append(session)
    return list(groups.values())


def assign_code(folders: Sequence[Path], code: str) -> None:
    """Declare that these sessions are all of the participant with this code."""
    check_code(code)
    people = [session.person for session in open_sessions(folders)]
    # A session that has the code already keeps its tag, so that the others join this person and
    # not a stranger with the same code.
    person = next((known for known in people if known.has_code(code)), Person(code))
    with ExitStack() as stack:
        for folder in folders:
            stack.enter_context(locked(folder))
        for folder in folders:
            SessionWriter(folder).change_person(person)
            remember_session(folder, person.code)
