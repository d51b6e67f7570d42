"""`bof export`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire._base import counted
from brainsonfire.cli._common import AsJson, MoreSessions, report


def export(
    session: Annotated[list[Path], typer.Option(metavar="DIR...", help="The sessions to export.")],
    bids: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Make a BIDS data set in this folder, or add to the one that is there.",
        ),
    ] = None,
    eeglab: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write files for EEGLAB into this new folder."),
    ] = None,
    more: MoreSessions = None,
    as_json: AsJson = False,
) -> None:
    """Write sessions as a BIDS data set, or for EEGLAB.

    Give either --bids or --eeglab.
    """
    from brainsonfire.flows.offline import export_sessions

    files, remarks = export_sessions([*session, *(more or [])], bids, eeglab)
    report(
        {"bids" if bids else "eeglab": str(bids or eeglab), "files": list(map(str, files))},
        [
            *remarks,
            f"Wrote {counted(len(files), 'run')}, one for each block, "
            f"into the folder {bids or eeglab}.",
        ],
        as_json,
    )
