"""Listing all that is stored of one participant, and deleting it."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.flows.offline._erasing_derived import (
    find_exports,
    find_models,
    find_records,
    find_reports,
)
from brainsonfire.flows.offline._erasing_items import Item, Left, ToDelete
from brainsonfire.flows.offline._erasing_owner import Volunteer
from brainsonfire.flows.offline._erasing_search import Searched, search
from brainsonfire.game import erase_from_replay, erase_scores
from brainsonfire.sessions import (
    LOCK,
    MANIFEST,
    Session,
    check_code,
    is_session_file,
    locked,
    retire_codes,
)


@dataclass(frozen=True)
class Erasure:
    """What erasing one participant would do. Making it changes nothing."""

    code: str
    given: tuple[Path, ...]
    """The folders that the user named."""
    searched: list[Path]
    to_delete: list[ToDelete]
    left: list[Left]
    sole_codes: set[str]
    """The codes, in lower case, whose scores and replays can only be this person's."""
    sessions_changed: list[Path]
    """Every session that loses a file, theirs or another's."""


def plan_erasure(code: str, folders: Sequence[Path], settings: Settings) -> Erasure:
    """Find all that is stored of a participant. Each of `folders` is a session, or holds some."""
    check_code(code)
    found = search(folders, settings)
    volunteer = Volunteer(code, list(found.sessions.values()), folders)
    derived = [
        *find_models(volunteer, found),
        *find_reports(volunteer, found),
        *find_exports(volunteer, found),
        *find_records(volunteer),
    ]
    items = [
        *(item for own in volunteer.sessions for item in _session_items(own, found, derived)),
        *derived,
        *_not_looked_into(code, volunteer, found),
    ]
    to_delete = [item for item in items if isinstance(item, ToDelete)]
    homes = (found.session_of(file) for item in to_delete for file in item.files)
    return Erasure(
        code=code,
        given=tuple(folders),
        searched=found.roots,
        to_delete=to_delete,
        left=[item for item in items if isinstance(item, Left)],
        sole_codes=volunteer.sole_codes,
        sessions_changed=sorted({home.folder for home in homes if home}),
    )


def _session_items(session: Session, found: Searched, derived: list[Item]) -> Iterator[Item]:
    """The session's own files, and whatever else lies in its folder and is not in `derived`."""
    folder = session.folder
    listed = {folder / LOCK, *(item.path for item in derived)}
    listed.update(file for item in derived if isinstance(item, ToDelete) for file in item.files)
    inside = [p for p in found.files if found.session_of(p) is session and p not in listed]
    own = tuple(path for path in inside if is_session_file(path, folder))
    blocks, models = len(session.manifest.blocks), sum(path.suffix == ".npz" for path in own)
    note = f"begun {session.manifest.created}; blocks: {blocks}, model files: {models}"
    if former := session.manifest.former_codes:
        note += f"; earlier codes: {', '.join(former)}"
    yield ToDelete("session", folder, note, own)
    left_whole = {item.path for item in derived if isinstance(item, Left)}
    for path in inside:
        if path not in own and left_whole.isdisjoint(path.parents):
            yield Left("file", path, "it is in their session, but is not a file of this program")


def _not_looked_into(code: str, volunteer: Volunteer, found: Searched) -> Iterator[Left]:
    """Sessions that could be mistaken for theirs, links, and whatever cannot be read."""
    for other in volunteer.others:
        if found.session_of(other.folder) in volunteer.sessions:
            yield Left("session", other.folder, f"it is {other.participant}'s, inside theirs")
        elif other.person.has_code(code):
            yield Left(
                "session", other.folder, "it has the same code, but counts as another person"
            )
        elif code.casefold() in map(str.casefold, other.manifest.former_codes):
            yield Left("session", other.folder, f"its code was corrected to {other.participant}")
    for link in found.links:
        is_searched = any(link.resolve().is_relative_to(root) for root in found.roots)
        if found.session_of(link) in volunteer.sessions or (link.is_dir() and not is_searched):
            yield Left("link", link, f"links are not followed; it leads to {link.resolve()}")
    for path in found.unreadable:
        yield Left("file", path, "it cannot be read, so it is not known whose it is")


def erase(plan: Erasure, settings: Settings) -> None:
    """Delete what the plan lists. If a session is being written to, nothing is deleted."""
    sessions = [item.path for item in plan.to_delete if item.kind == "session"]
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
        # The sessions show whose the rest is, so they go last, and their manifests last of all.
        # An erasure that was cut off can then be run again.
        own = {file for item in plan.to_delete if item.kind == "session" for file in item.files}
        for file in sorted(files, key=lambda file: (file in own, file.name == MANIFEST)):
            _delete(file)
    for folder in sessions:
        _delete(folder / LOCK)
    _remove_emptied_folders(files, {item.path for item in plan.to_delete})
    retire_codes(sorted({code.upper() for code in (plan.code, *plan.sole_codes)}))


def _delete(file: Path) -> None:
    try:
        file.unlink(missing_ok=True)
    except OSError as error:
        raise BofError(
            f"Cannot delete {file}: {error.strerror}. Mend that, and run this again for the rest."
        ) from error


def _remove_emptied_folders(files: list[Path], listed: set[Path]) -> None:
    """Remove the folders that held these files, as far up as a `listed` session or report."""
    folders = {up for file in files for up in file.parents}
    for folder in sorted(folders, reverse=True):  # the innermost first
        if not listed.isdisjoint([folder, *folder.parents]):
            with suppress(OSError):  # something is left in it, which the plan names
                folder.rmdir()
