"""`bof export`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire.cli._common import AsJson, MoreSessions, report


def export(
    session: Annotated[list[Path], typer.Option(metavar="DIR", help="One or more sessions.")],
    bids: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The BIDS data set to make or add to.")
    ] = None,
    eeglab: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A new folder for files that suit EEGLAB.")
    ] = None,
    more: MoreSessions = None,
    as_json: AsJson = False,
) -> None:
    """Write sessions as a BIDS data set, or for EEGLAB."""
    from brainsonfire.flows.offline import export_sessions

    files, remarks = export_sessions([*session, *(more or [])], bids, eeglab)
    report(
        {"bids" if bids else "eeglab": str(bids or eeglab), "files": list(map(str, files))},
        [*remarks, f"Wrote {len(files)} runs to {bids or eeglab}."],
        as_json,
    )
