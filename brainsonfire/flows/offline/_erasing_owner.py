"""Finding everybody's sessions, and telling one participant's data from that of the others."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path

from brainsonfire.config import Settings
from brainsonfire.decoding import ModelCard, participant_codes
from brainsonfire.decoding.imagery import ImageryCard
from brainsonfire.eeg import fingerprint
from brainsonfire.errors import BofError
from brainsonfire.sessions import (
    MANIFEST,
    Person,
    Register,
    RegisteredSession,
    Session,
    folder_id,
    identities,
)


@dataclass
class Searched:
    """What some folders hold, at any depth. All paths are absolute."""

    roots: list[Path]
    register: Register
    register_error: str
    """Why the register cannot be read, if it cannot."""
    files: list[Path] = field(default_factory=list)
    folders: list[Path] = field(default_factory=list)
    links: list[Path] = field(default_factory=list)
    sessions: dict[Path, Session] = field(default_factory=dict)
    """By their folders."""
    unreadable: list[Path] = field(default_factory=list)
    """Folders that cannot be listed, and sessions whose manifest cannot be read."""
    registered: list[tuple[RegisteredSession, Session]] = field(default_factory=list)
    """The register's entries that were found, where they were or moved elsewhere."""
    missing: list[RegisteredSession] = field(default_factory=list)
    """The register's other entries."""

    def session_of(self, path: Path) -> Session | None:
        """The innermost session that this path lies in."""
        return next((self.sessions[up] for up in path.parents if up in self.sessions), None)


def search(given: Sequence[Path], settings: Settings) -> Searched:
    """Look in the sessions folder, the `given` folders and those in the register.

    No link is followed.
    """
    register, register_error = Register(), ""
    try:
        register = Register.load()
    except BofError as error:
        register_error = str(error)
    emptied = [Path(folder) for erased in register.erased for folder in erased.folders]
    for folder in given:
        if not folder.is_dir() and folder.resolve() not in emptied:
            raise BofError(f"There is no folder {folder}. Check its path; nothing was deleted.")
    registered = [Path(entry.folder) for entry in register.sessions]
    wanted = [Path(settings.sessions.folder), *given, *registered, *emptied]
    # Unlike Path.is_dir, this does not raise where access is denied.
    folders = {folder.resolve() for folder in wanted if os.path.isdir(folder)}  # noqa: PTH112
    roots = sorted(folder for folder in folders if folders.isdisjoint(folder.parents))
    found = Searched(roots, register, register_error)
    for root in roots:
        _add_folder(root, found)
    by_id = {folder_id(folder): session for folder, session in found.sessions.items()}
    for entry in register.sessions:
        moved = by_id.get(entry.folder_id) if entry.folder_id else None
        candidates = (found.sessions.get(Path(entry.folder).resolve()), moved)
        if session := next((s for s in candidates if s and _is_entry_of(entry, s, moved)), None):
            found.registered.append((entry, session))
        else:
            found.missing.append(entry)
    return found


def _is_entry_of(entry: RegisteredSession, session: Session, same_folder: Session | None) -> bool:
    """Whether this is the session that was registered, and not one that has taken its place."""
    if not entry.participant or session.person.is_same(entry.person):
        return True
    # Its code may have been corrected elsewhere. Formats 1 and 2 get another tag when moved.
    was_corrected = entry.participant in session.manifest.former_codes
    return was_corrected or (session is same_folder and session.person.has_code(entry.participant))


def _add_folder(folder: Path, found: Searched) -> None:
    try:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
    except OSError:
        found.unreadable.append(folder)
        return
    for entry in entries:
        path = Path(entry.path)
        if _is_link(path):
            found.links.append(path)
        elif entry.is_dir():
            found.folders.append(path)
            _add_folder(path, found)
        elif entry.is_file():
            found.files.append(path)
        if entry.name == MANIFEST:
            try:
                found.sessions[folder] = Session(folder)
            except BofError:
                found.unreadable.append(path)


def _is_link(path: Path) -> bool:
    """A junction on Windows is no symbolic link, but leads elsewhere just as well."""
    return path.is_symlink() or (path.is_dir() and path.resolve() != path)


class Whose(Enum):
    THEIRS = auto()
    POOLED = auto()
    """Theirs together with other people's."""
    UNSURE = auto()
    """It has only a code to go by, which somebody else has or had too."""
    OTHERS = auto()


class Volunteer:
    """The person whose data is to be erased, among all the sessions that were found."""

    def __init__(self, code: str, found: Searched, named: Sequence[Path]) -> None:
        """If several people have the code, the sessions `named` say which one is meant."""
        self.identities = _who_is_meant(code, found, named)
        """Each code and tag that this person goes by."""
        everyone = found.sessions.values()
        self.sessions = {session for session in everyone if session.person in self.identities}
        self.others = [session for session in everyone if session not in self.sessions]
        self.codes = {code.casefold()} | _codes(self.sessions)
        """Their code and any that it replaced, in lower case."""
        away = {e.participant.casefold() for e in found.missing if e.person not in self.identities}
        self.sole_codes = self.codes - _codes(self.others) - away
        """Those of `codes` that nobody else has or had."""
        own = {mark for session in self.sessions for mark in _fingerprints(session)}
        by_session = {session: _fingerprints(session) for session in self.others}
        foreign = {mark for marks in by_session.values() for mark in marks}
        self.copies = {s for s, marks in by_session.items() if marks & own and not s.simulated}
        """Sessions that count as somebody else's, but hold one of this person's recordings."""
        # A recording that two people's sessions both hold says nothing about a model's owner.
        self._own_blocks, self._foreign_blocks = own - foreign, foreign - own
        self._own_results, self._foreign_results = (
            {(code, session.folder.name) for session in sessions for code in _codes([session])}
            for sessions in (self.sessions, self.others)
        )

    def whose_code(self, code: str) -> Whose:
        """Judge by a code alone, or by several that are joined as in P01+P02."""
        codes = participant_codes(code.casefold())
        if self.codes.isdisjoint(codes):
            return Whose.OTHERS
        if len(codes) > 1:
            return Whose.POOLED
        return Whose.THEIRS if codes[0] in self.sole_codes else Whose.UNSURE

    def whose_model(
        self, card: ModelCard | ImageryCard, home: Session | None, code: str = ""
    ) -> Whose:
        """Judge by the blocks that it was trained on, then by its code, then by where it lies.

        `home` is the session whose model it is. `code` stands in if the card has none.
        """
        code = card.participant or code
        by_code = self.whose_code(code)
        trained_on = {block.fingerprint for block in card.blocks}
        has_foreign = not trained_on.isdisjoint(self._foreign_blocks)
        if not trained_on.isdisjoint(self._own_blocks):
            # Format 2 gave a pooled model the code of its first session alone.
            is_pooled = has_foreign or (code and by_code in (Whose.POOLED, Whose.OTHERS))
            return Whose.POOLED if is_pooled else Whose.THEIRS
        if has_foreign:
            return Whose.POOLED if by_code in (Whose.THEIRS, Whose.POOLED) else Whose.OTHERS
        if home and (not code or (by_code == Whose.UNSURE and code.casefold() in _codes([home]))):
            return Whose.THEIRS if home in self.sessions else Whose.OTHERS
        return by_code

    def whose_result(self, code: str, session_name: str) -> Whose:
        """Judge one entry of a report, which gives a code and the name of a session's folder."""
        if (by_code := self.whose_code(code)) != Whose.UNSURE:
            return by_code
        entry = code.casefold(), session_name
        own, foreign = entry in self._own_results, entry in self._foreign_results
        return Whose.UNSURE if own == foreign else Whose.THEIRS if own else Whose.OTHERS


def _who_is_meant(code: str, found: Searched, named: Sequence[Path]) -> set[Person]:
    """The one person who is meant. Raises `BofError` if that is in doubt.

    People whose sessions are away, or were erased, count too. Otherwise the only one who is left
    with the code would be taken for them.
    """
    places = [(session.person, str(folder)) for folder, session in found.sessions.items()]
    places += [(entry.person, entry.folder) for entry in found.missing]
    places += [(one.person, folder) for one in found.register.erased for folder in one.folders]
    places = [(person, folder) for person, folder in places if person.has_code(code)]
    erased = [one.person for one in found.register.erased if one.person.has_code(code)]
    if not places:
        return {Person(code), *erased}
    identity = identities([*(person for person, _ in places), *erased])
    folders = {str(folder.resolve()) for folder in named}
    chosen = {identity[person] for person, folder in places if folder in folders}
    if not chosen:
        if found.register_error:
            raise BofError(
                f"{found.register_error} So it is not known whether somebody else has the code "
                f"{code}, or where other sessions are, and nothing was deleted. Restore that "
                "file, or name the person's sessions with --session."
            )
        for folder in named:
            if (folder / MANIFEST).exists():
                raise BofError(
                    f"{folder} is not a readable session of {code}, so it is not certain who is "
                    "meant, and nothing was deleted. `bof participant` lists whose is whose."
                )
    meant = chosen or set(identity.values())
    if len(meant) > 1:
        listed = "; ".join(
            " and ".join(folder for person, folder in places if identity[person] == one)
            or "one who was erased earlier"
            for one in sorted(set(identity.values()))
        )
        raise BofError(
            f"{code} may be {len(set(identity.values()))} different people, so nothing was "
            f"deleted: {listed}.\n"
            f"Name one person's sessions, as in `bof erase {code} --session DIR`. "
            "If they are all one person, join them first with `bof participant`."
        )
    return {person for person in identity if identity[person] in meant}


def _codes(sessions: Iterable[Session]) -> set[str]:
    return {
        code.casefold()
        for session in sessions
        for code in (session.participant, *session.manifest.former_codes)
    }


def _fingerprints(session: Session) -> set[str]:
    found = set()
    for block in session.manifest.blocks:
        with suppress(BofError):  # a damaged block must be erasable too
            if (signal := session.read_block(block).signal).n_samples:
                found.add(fingerprint(signal))
    return found
