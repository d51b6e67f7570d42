"""Planning the erasure of one participant, and carrying it out."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from brainsonfire.analysis.report import NUMBERS
from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.flows.offline._erasing_list import NotDeleted, ToDelete, list_items
from brainsonfire.flows.offline._erasing_owner import Volunteer, search
from brainsonfire.game import erase_from_replay, erase_scores
from brainsonfire.sessions import (
    LOCK,
    MANIFEST,
    ErasedPerson,
    Person,
    RegisteredSession,
    check_code,
    editing_register,
    is_session_folder,
    locked,
)


@dataclass(frozen=True)
class Erasure:
    """What erasing one participant would do. Making it changes nothing."""

    code: str
    given: tuple[Path, ...]
    """The folders that the user named."""
    searched: list[Path]
    to_delete: list[ToDelete]
    not_deleted: list[NotDeleted]
    sole_codes: set[str]
    """The codes, in lower case, whose scores and replays can only be this person's."""
    sessions_changed: list[Path]
    """Every session that loses a file, theirs or another's."""
    identities: set[Person]
    """Each code and tag that the person goes by."""
    entries: list[RegisteredSession]
    """The register's entries for the sessions that go."""
    can_use_register: bool

    @property
    def unresolved(self) -> list[NotDeleted]:
        """What could not be reached or known. While there is any, the erasure is not complete."""
        return [item for item in self.not_deleted if item.is_unresolved]


def plan_erasure(
    code: str, folders: Sequence[Path], settings: Settings, sessions: Sequence[Path] = ()
) -> Erasure:
    """Find all that is stored of a participant.

    `folders` are searched besides the usual places. So are `sessions`, with which the user says
    who is meant: each must be a session of that person, or hold one.
    """
    check_code(code)
    given = (*sessions, *folders)
    found = search(given, settings)
    volunteer = Volunteer(code, found, given)
    items = list_items(volunteer, found)
    to_delete = [item for item in items if isinstance(item, ToDelete)]
    own = [item.path for item in to_delete if item.kind in ("session", "folder")]
    for named in sessions if volunteer.sessions else ():
        if not any(folder.is_relative_to(named.resolve()) for folder in own):
            raise BofError(
                f"{named} holds no session of this {code}, so it is not certain who is meant, and "
                f"nothing was deleted. There is a {code} in {own[0]}. If that is the person, name "
                "that with --session, and give other places to search with --folder."
            )
    homes = (found.session_of(file) for item in to_delete for file in item.files)
    return Erasure(
        code=code,
        given=given,
        searched=found.roots,
        to_delete=to_delete,
        not_deleted=[item for item in items if isinstance(item, NotDeleted)],
        sole_codes=volunteer.sole_codes,
        sessions_changed=sorted({home.folder for home in homes if home}),
        identities=volunteer.identities,
        entries=[entry for entry, session in found.registered if session in volunteer.sessions],
        can_use_register=not found.register_error,
    )


def forget_sessions(folders: Sequence[Path], settings: Settings) -> None:
    """Take sessions out of the register, which the user says are gone for good."""
    missing = search([], settings).missing
    paths = {str(folder.resolve()) for folder in folders}
    with editing_register() as register:
        if unknown := paths - {entry.folder for entry in missing}:
            raise BofError(f"{min(unknown)} is not a missing session, so it cannot be forgotten.")
        gone = [entry for entry in missing if entry.folder in paths]
        register.sessions = [entry for entry in register.sessions if entry not in gone]
        # They may have shared a code with somebody, who must not be taken for them now.
        register.erased += [_as_erased(entry.person) for entry in gone if entry.participant]


def erase(plan: Erasure, settings: Settings) -> None:
    """Delete what the plan lists. If a session is being written to, nothing is deleted.

    The order lets an erasure that was cut off be run again: whatever shows whose a file is goes
    after that file, and the register knows the last folders until they are gone.
    """
    folders = [i.path for i in plan.to_delete if i.kind in ("session", "report", "folder")]
    own = {file for item in plan.to_delete if item.kind == "session" for file in item.files}
    files = [file for item in plan.to_delete for file in item.files]
    with ExitStack() as locks:
        for folder in plan.sessions_changed:
            locks.enter_context(locked(folder))
        if plan_erasure(plan.code, plan.given, settings).to_delete != plan.to_delete:
            raise BofError("The data changed meanwhile, so nothing was deleted. Run this again.")
        for item in plan.to_delete:
            if item.kind == "scores":
                erase_scores(plan.sole_codes)
            elif item.kind == "replay":
                erase_from_replay(item.path, plan.sole_codes)
        for file in sorted(files, key=lambda file: file in own):
            if file.name not in (MANIFEST, NUMBERS):
                _delete(file)
        _note_in_register(plan, still_to_remove=folders)
        for file in sorted(files, key=lambda file: file in own):
            if file.name in (MANIFEST, NUMBERS):
                _delete(file)
    for folder in sorted(folders, reverse=True):  # the innermost first
        _remove_if_emptied(folder)
    _note_in_register(plan, still_to_remove=[])


def _as_erased(person: Person, folders: Iterable[Path] = ()) -> ErasedPerson:
    return ErasedPerson(
        participant=person.code, participant_tag=person.tag, folders=list(map(str, folders))
    )


def _note_in_register(plan: Erasure, still_to_remove: Sequence[Path]) -> None:
    """Keep the person's codes taken, and forget where the sessions that went were."""
    if not plan.can_use_register:
        return
    gone = {(entry.folder, entry.person) for entry in plan.entries}
    first, *more = sorted(plan.identities)
    with editing_register() as register:
        register.codes += sorted({code.upper() for code in (plan.code, *plan.sole_codes)})
        register.sessions = [e for e in register.sessions if (e.folder, e.person) not in gone]
        register.erased = [one for one in register.erased if one.person not in plan.identities]
        register.erased += [_as_erased(first, still_to_remove), *map(_as_erased, more)]


def _delete(file: Path) -> None:
    try:
        file.unlink(missing_ok=True)
    except OSError as error:
        raise BofError(
            f"Cannot delete {file}: {error.strerror}. Mend that, and run this again for the rest."
        ) from error


def _remove_if_emptied(folder: Path) -> None:
    """Remove a session's or a report's folder, and those that the program makes inside it."""
    if not folder.is_dir():
        return
    if not (folder / MANIFEST).exists():
        _delete(folder / LOCK)
    inner = [path for path in folder.iterdir() if is_session_folder(path.name)]
    for path in *inner, folder / "report/figures", folder / "report", folder / "figures", folder:
        with suppress(OSError):  # it is not there, or holds something that the plan names
            path.rmdir()
