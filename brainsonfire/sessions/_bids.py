"""Sessions as a BIDS data set."""

import shutil
import warnings
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import mne

from brainsonfire.eeg import is_biosemi
from brainsonfire.errors import BofError
from brainsonfire.sessions._export_names import (
    DESCRIPTION,
    SIDECAR_KEY,
    BidsSession,
    place_sessions,
)
from brainsonfire.sessions._session import Session
from brainsonfire.sessions._to_mne import as_raw

_EVENT_IDS = {
    "left": 1,
    "right": 2,
    "rejected": 3,
    "BAD_break": 4,
    "decision_left": 5,
    "decision_right": 6,
    "note_left": 7,
    "note_right": 8,
}


def export_bids(sessions: Sequence[Session], root: Path) -> list[Path]:
    """One run a block, with the movements as events. Returns the runs' header files.

    All sessions are checked before any is written, and nothing that is there is overwritten.
    """
    try:
        import mne_bids
        import pybv  # noqa: F401
    except ImportError as error:
        raise BofError("BIDS export needs two more packages: pip install mne-bids pybv") from error
    written = []
    with mne.use_log_level("error"), warnings.catch_warnings(action="ignore"):
        for session, place in zip(sessions, place_sessions(sessions, root)):
            if not (root / DESCRIPTION).exists():
                root.mkdir(parents=True, exist_ok=True)
                name = "Brains on Fire (simulated EEG)" if session.simulated else "Brains on Fire"
                mne_bids.make_dataset_description(path=root, name=name)
            try:
                written += _write_runs(session, place, root)
            except BaseException:  # half a session would stand in the way of the next attempt
                shutil.rmtree(place.folder(root), ignore_errors=True)
                raise
    return written


def _write_runs(session: Session, place: BidsSession, root: Path) -> list[Path]:
    import mne_bids

    assert place.provenance, "our own sessions have one"
    runs: Counter[str] = Counter()
    written = []
    for block, recording in zip(session.blocks, session.recordings()):
        if not recording.n_samples:
            continue
        runs[task := block.condition.replace("-", "")] += 1
        path = mne_bids.BIDSPath(
            place.subject, place.label, task, run=runs[task], root=root, datatype="eeg"
        )
        raw = as_raw(recording, session.read_block(block), unusable="rejected", gap="BAD_break")
        raw.info["line_freq"] = session.manifest.settings.get("eeg", {}).get("mains_hz")
        mne_bids.write_raw_bids(
            raw, path, event_id=_EVENT_IDS, format="BrainVision", allow_preload=True
        )
        # mne-bids goes by the file's format, which says nothing of the amplifier.
        biosemi = is_biosemi(recording.channels) and not block.simulated
        mne_bids.update_sidecar_json(
            path.copy().update(suffix="eeg", extension=".json"),
            {
                "Manufacturer": "Biosemi" if biosemi else "n/a",
                SIDECAR_KEY: place.provenance.model_dump(),
            },
        )
        written.append(path.fpath)
    return written
