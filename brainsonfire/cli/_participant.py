"""`bof participant`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire.cli._common import AsJson, MoreSessions, report, settings_for, short_path
from brainsonfire.errors import BofError
from brainsonfire.flows import offline


def participant(
    code: Annotated[
        str | None,
        typer.Argument(
            metavar="CODE",
            help="The code to give to those sessions, such as P07. Default: change nothing, and "
            "list everyone.",
        ),
    ] = None,
    more: MoreSessions = None,
    session: Annotated[
        list[Path] | None, typer.Option(metavar="DIR...", help="The sessions of that one person.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """List each participant's sessions, or correct a code."""
    folders = [*(session or []), *(more or [])]
    if code and not folders:
        raise BofError(f"Name the sessions that are {code}'s: bof participant {code} --session DIR")
    if code:
        people = offline.correct_code(code, folders, settings_for())
    else:
        people = offline.list_participants(folders, settings_for())
    lines = [f"{one.code:8}{', '.join(map(short_path, one.sessions))}" for one in people]
    if shared := sorted({one.code for one in people if one.shares_code}):
        lines.append(
            f"{' and '.join(shared)} may be several people, so each line counts as one person. "
            "To join sessions, or to give one another code: bof participant CODE --session DIR..."
        )
    listed = [one._asdict() | {"sessions": list(map(str, one.sessions))} for one in people]
    report(listed, lines or ["There are no sessions yet. `bof calibrate` records one."], as_json)
