"""Finding sessions, sorting them by person, and correcting whose they are."""

import re
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from typing import Protocol, TypeVar

from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.sessions._person import Person, check_code, identities
from brainsonfire.sessions._register import known_folders, remember_session, warn_once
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
        try:
            sessions.append(Session(folder))
        except BofError as error:
            warn_once(f"{error} That session is left out.")

    def age(session: Session) -> tuple[str, str]:
        padded = re.sub(r"\d+", lambda digits: digits[0].zfill(6), session.folder.name)
        return session.manifest.created, padded  # so that s9 comes before s10

    return sorted(sessions, key=age)


def group_by_person(sessions: Sequence[_Session]) -> list[list[_Session]]:
    """Each person's sessions, by the rule of `identities`."""
    people = [session.person for session in sessions]
    identity = identities(people)
    groups: dict[Person, list[_Session]] = {}
    for person, session in zip(people, sessions):
        groups.setdefault(identity[person], []).append(session)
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
