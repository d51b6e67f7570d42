"""Adding other programs' recordings to a session."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from brainsonfire._base import Say, counted
from brainsonfire.config import Settings
from brainsonfire.eeg.files import recordings_in
from brainsonfire.errors import BofError
from brainsonfire.sessions import (
    EventChoice,
    ImportedBlock,
    add_imported_blocks,
    as_condition,
    delete_superseded_imports,
    read_blocks,
    writing,
)


def import_files(
    files: Sequence[Path],
    tables: Sequence[Path],
    choice: EventChoice,
    condition: str | None,
    folder: Path,
    participant: str,
    settings: Settings,
    say: Say,
    label: str = "",
) -> list[ImportedBlock]:
    """All files are checked first, and then either all their blocks are added or none is.

    A file is one block, unless it holds the game's events. `label` is for blocks that have none.
    """
    kind = as_condition(condition) if condition else None
    if kind == "play":
        raise BofError("The condition 'play' is only for blocks that the game records.")
    if kind == "rest":
        choice = replace(choice, may_be_rest=True)
    files = recordings_in(files, say)
    if tables and len(tables) != len(files):
        raise BofError(
            f"For {counted(len(files), 'file')}, give --events once for each, in their order."
        )
    blocks: list[ImportedBlock] = []
    for number, path in enumerate(files):
        table = tables[number] if tables else None
        found, remarks = read_blocks(path, table, choice, kind, participant, settings)
        if label and any(block.label not in ("", label) for block in found):
            remarks.append("Blocks that have a label keep it. --label names only the others.")
        blocks += [replace(block, label=block.label or label) for block in found]
        for remark in remarks:
            say(f"{path.name}: {remark}")
    with writing(folder, settings, _whose(blocks, participant, say)) as writer:
        try:
            add_imported_blocks(writer, blocks)
        except BofError as error:
            raise BofError(f"{error} Nothing was imported.") from error
        with suppress(BofError, OSError):  # the import is whole, and a leftover is never used
            delete_superseded_imports(writer)
    return blocks


def _whose(blocks: Sequence[ImportedBlock], given: str, say: Say) -> str:
    """The code that the user gave, or else the one in the game's events. Empty without either."""
    codes = list(
        {b.participant.casefold(): b.participant for b in blocks if b.participant}.values()
    )
    if len(codes) > 1:
        raise BofError(
            f"These files are of {' and '.join(codes)}, and a session is one person's. "
            "Import each person's files into a session of their own."
        )
    if given and codes and given.casefold() != codes[0].casefold():
        say(f"Warning: the game's events say {codes[0]}. They are imported as {given}.")
    return given or "".join(codes)
