"""Listing whose sessions are whose, and correcting that."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from brainsonfire.config import Settings
from brainsonfire.sessions import assign_code, group_by_person, known_sessions, open_sessions


class Participant(NamedTuple):
    code: str
    sessions: list[Path]
    shares_code: bool
    """Whether somebody who counts as another person has the same code."""


def list_participants(near: Sequence[Path], settings: Settings) -> list[Participant]:
    """Everyone in the sessions folder, beside the sessions `near`, or recorded by this user."""
    open_sessions(near)  # which names a wrong folder
    groups = group_by_person(known_sessions(settings, near))
    return sorted(
        Participant(
            group[0].participant,
            [session.folder for session in group],
            sum(other[0].person.has_code(group[0].participant) for other in groups) > 1,
        )
        for group in groups
    )


def correct_code(code: str, folders: Sequence[Path], settings: Settings) -> list[Participant]:
    """Give these sessions the code. Returns everyone who has it afterwards."""
    assign_code(folders, code)
    everyone = list_participants(folders, settings)
    return [one for one in everyone if one.code.casefold() == code.casefold()]
