"""Writing sessions out for other programs."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from brainsonfire.errors import BofError
from brainsonfire.sessions import export_bids, export_eeglab, open_sessions, remember_exports


class Exported(NamedTuple):
    files: list[Path]
    """The header file of each block that was written."""
    remarks: list[str]


def export_sessions(folders: Sequence[Path], bids: Path | None, eeglab: Path | None) -> Exported:
    """Add the sessions to the BIDS data set in `bids`, or copy them to `eeglab` for EEGLAB."""
    root = bids or eeglab
    if not root or (bids and eeglab):
        raise BofError("Give either --bids DIR or --eeglab DIR.")
    sessions = open_sessions(folders)
    try:
        files = (export_bids if bids else export_eeglab)(sessions, root)
    except OSError as error:
        raise BofError(f"Cannot write to {root}: {error.strerror or error}.") from error
    remember_exports({root / file.resolve().relative_to(root.resolve()).parts[0] for file in files})
    return Exported(files, [remark for session in sessions for remark in session.remarks])
