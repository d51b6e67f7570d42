"""Adding other programs' recordings to a session."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from brainsonfire._base import Say, counted
from brainsonfire.config import Settings
from brainsonfire.eeg import Recording
from brainsonfire.eeg.files import recordings_in
from brainsonfire.errors import BofError
from brainsonfire.sessions import (
    EventChoice,
    add_imported_block,
    as_condition,
    delete_superseded_imports,
    holds_simulated_eeg,
    read_import,
    writing,
)


def import_files(
    files: Sequence[Path],
    tables: Sequence[Path],
    choice: EventChoice,
    condition: str,
    folder: Path,
    participant: str,
    settings: Settings,
    say: Say,
) -> list[Recording]:
    """One block a file. All are checked first, and then either all are added or none is."""
    kind, recordings = as_condition(condition), []
    if kind == "play":
        raise BofError("The condition 'play' is only for blocks that the game records.")
    files = recordings_in(files, say)
    if tables and len(tables) != len(files):
        raise BofError(
            f"For {counted(len(files), 'file')}, give --events once for each, in their order."
        )
    for number, path in enumerate(files):
        recording, remarks = read_import(
            path, tables[number] if tables else None, choice, settings.eeg
        )
        recordings.append(recording)
        for remark in remarks:
            say(f"{path.name}: {remark}")
    with writing(folder, settings, participant) as writer:
        try:
            with writer.all_or_nothing():
                for path, recording in zip(files, recordings):
                    add_imported_block(writer, kind, recording, holds_simulated_eeg(path))
        except BofError as error:
            raise BofError(f"{error} Nothing was imported.") from error
        with suppress(BofError, OSError):  # the import is whole, and a leftover is never used
            delete_superseded_imports(writer)
    return recordings
