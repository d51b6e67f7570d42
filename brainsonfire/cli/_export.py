"""`bof export`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire.cli._common import AsJson, MoreSessions, report


def export(
    session: Annotated[list[Path], typer.Option(metavar="DIR", help="One or more sessions.")],
    bids: Annotated[Path, typer.Option(metavar="DIR", help="The BIDS data set to make or add to.")],
    more: MoreSessions = None,
    as_json: AsJson = False,
) -> None:
    """Write sessions as a BIDS data set."""
    from brainsonfire.sessions import Session, export_bids

    sessions = [Session(folder) for folder in [*session, *(more or [])]]
    files = [str(path) for opened in sessions for path in export_bids(opened, bids)]
    lines = [remark for opened in sessions for remark in opened.remarks]
    report(
        {"bids": str(bids), "files": files},
        [*lines, f"Wrote {len(files)} runs to {bids}."],
        as_json,
    )
