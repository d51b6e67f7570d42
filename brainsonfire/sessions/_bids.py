"""Sessions as a BIDS data set."""

import re
import warnings
from collections import Counter
from pathlib import Path

import mne

from brainsonfire.eeg import is_biosemi
from brainsonfire.errors import BofError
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


def export_bids(session: Session, root: Path) -> list[Path]:
    """One run a block, with the movements as events. Nothing that is there is overwritten."""
    try:
        import mne_bids
        import pybv  # noqa: F401
    except ImportError as error:
        raise BofError("BIDS export needs two more packages: pip install mne-bids pybv") from error
    subject, label = (
        re.sub(r"[^A-Za-z0-9]", "", name) or "1"
        for name in (session.participant, session.folder.resolve().name)
    )
    if (taken := root / f"sub-{subject}" / f"ses-{label}").exists():
        raise BofError(f"{taken} is there already, and is not overwritten. Choose another folder.")
    runs: Counter[str] = Counter()
    written = []
    with mne.use_log_level("error"), warnings.catch_warnings(action="ignore"):
        if not (root / "dataset_description.json").exists():
            root.mkdir(parents=True, exist_ok=True)
            name = "Brains on Fire (simulated EEG)" if session.simulated else "Brains on Fire"
            mne_bids.make_dataset_description(path=root, name=name)
        for block, recording in zip(session.blocks, session.recordings()):
            if recording.n_samples:
                runs[task := block.condition.replace("-", "")] += 1
                path = mne_bids.BIDSPath(
                    subject, label, task, run=runs[task], root=root, datatype="eeg"
                )
                raw = as_raw(
                    recording, session.read_block(block), unusable="rejected", gap="BAD_break"
                )
                raw.info["line_freq"] = session.manifest.settings.get("eeg", {}).get("mains_hz")
                mne_bids.write_raw_bids(
                    raw, path, event_id=_EVENT_IDS, format="BrainVision", allow_preload=True
                )
                # mne-bids goes by the file's format, which says nothing of the amplifier.
                biosemi = is_biosemi(recording.channels) and not block.simulated
                sidecar = path.copy().update(suffix="eeg", extension=".json")
                mne_bids.update_sidecar_json(
                    sidecar, {"Manufacturer": "Biosemi" if biosemi else "n/a"}
                )
                written.append(path.fpath)
    return written
