"""Blocks as BrainVision files whose markers suit EEGLAB.

MNE names a marker by its type and description, as in `Stimulus/left`. EEGLAB's reader (bva-io)
uses the description alone, and makes a boundary only of a `New Segment`, which MNE would show as
one more annotation. A block's own markers cannot suit both, so EEGLAB gets a copy.
"""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from brainsonfire._base import replace_file
from brainsonfire.errors import BofError
from brainsonfire.sessions import _brainvision
from brainsonfire.sessions._block_reader import StoredBlock
from brainsonfire.sessions._export_names import bids_label, check_one_person, session_label
from brainsonfire.sessions._session import Session


def export_eeglab(sessions: Sequence[Session], root: Path) -> list[Path]:
    """Write each block as `sub-P01/P01_s1_block-01_real.vhdr` or the like. Returns those files."""
    if root.exists() and any(root.iterdir()):
        raise BofError(f"{root} is not empty, and is not overwritten. Choose a new folder.")
    labels: dict[str, list[str]] = {}
    subjects: dict[str, list[Session]] = {}
    blocks: dict[Path, StoredBlock] = {}
    for session in sessions:
        own = subjects.setdefault(bids_label(session.participant).lower(), [])
        check_one_person(session, [other.person for other in own], root)
        own.append(session)
        code = bids_label(own[0].participant)
        taken = labels.setdefault(code.lower(), [])
        taken.append(label := session_label(session, taken))
        for block in session.blocks:
            stem = f"{code}_{label}_{block.name}_{block.condition}"
            if block.label:  # in letters that every file system and MATLAB can take
                stem += "_" + re.sub(r"[^A-Za-z0-9]+", "-", block.label)
            stem += "_simulated" * block.simulated
            blocks[root / f"sub-{code}" / f"{stem}.vhdr"] = session.read_block(block)
    return [_write(block, header) for header, block in blocks.items() if block.signal.n_samples]


def _write(stored: StoredBlock, header: Path) -> Path:
    replace_file(header.with_suffix(".vmrk"), _markers(stored, header.stem).encode())
    shutil.copyfile(stored.folder / _brainvision.DATA, header.with_suffix(".eeg"))
    # The header comes last, so that a copy which was cut short cannot be opened.
    replace_file(header, _brainvision.header(stored.block, header.stem).encode())
    return header


def _markers(stored: StoredBlock, stem: str) -> str:
    # By the format's custom, the first segment is marked too.
    markers = [(sample, "New Segment", "", 1) for sample in (0, *stored.signal.breaks)]
    for mark, kind in stored.markers():
        sample, size = (round(time * stored.block.sfreq) for time in (mark.time, mark.duration))
        name = str(mark.lane) if kind == "hit" else f"{kind}_{mark.lane}"
        markers.append((sample, _brainvision.MARKER_GROUPS[kind], name, size))
    markers.sort(key=lambda marker: marker[0])
    return _brainvision.marker_preamble(stem) + "".join(
        f"Mk{number}={group},{name},{sample + 1},{size},0\n"
        for number, (sample, group, name, size) in enumerate(markers, 1)
    )
