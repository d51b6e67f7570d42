"""Going through folders for whatever may hold a participant's data. No link is followed."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.sessions import MANIFEST, Session, registered_folders


@dataclass
class Searched:
    """What some folders hold, at any depth. All paths are absolute."""

    roots: list[Path]
    files: list[Path] = field(default_factory=list)
    folders: list[Path] = field(default_factory=list)
    links: list[Path] = field(default_factory=list)
    sessions: dict[Path, Session] = field(default_factory=dict)
    """By their folders."""
    unreadable: list[Path] = field(default_factory=list)
    """Folders that cannot be listed, and sessions whose manifest cannot be read."""

    def session_of(self, path: Path) -> Session | None:
        """The innermost session that this path lies in."""
        return next((self.sessions[up] for up in path.parents if up in self.sessions), None)


def search(given: Sequence[Path], settings: Settings) -> Searched:
    """Look in the sessions folder, the `given` folders and the sessions on the user's list."""
    for folder in given:
        if not folder.is_dir():
            raise BofError(f"There is no folder {folder}. Check its path; nothing was deleted.")
    wanted = [Path(settings.sessions.folder), *given, *registered_folders()]
    folders = {folder.resolve() for folder in wanted if folder.is_dir()}
    found = Searched(sorted(folder for folder in folders if folders.isdisjoint(folder.parents)))
    for root in found.roots:
        _add_folder(root, found)
    return found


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
