"""Sessions as a BIDS data set."""

import re
import warnings
from collections import Counter
from pathlib import Path

import mne

from brainsonfire.eeg import Recording, Role
from brainsonfire.errors import BofError
from brainsonfire.sessions import _brainvision
from brainsonfire.sessions._session import Session, blocks_in_use, manifest_of

_TYPES = {Role.EEG: "eeg", Role.EOG: "eog", Role.TRIGGER: "misc", Role.OTHER: "misc"}
_EVENT_IDS = {"left": 1, "right": 2, "rejected": 3, "BAD_break": 4}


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
            name = "Brains on Fire" + " (simulated EEG)" * session.simulated
            mne_bids.make_dataset_description(path=root, name=name)
        for block, recording in zip(blocks_in_use(session), session.recordings()):
            if recording.n_samples:
                runs[task := block.condition.replace("-", "")] += 1
                path = mne_bids.BIDSPath(
                    subject, label, task, run=runs[task], root=root, datatype="eeg"
                )
                raw = _as_raw(session.folder / block.name / _brainvision.HEADER, recording)
                raw.info["line_freq"] = manifest_of(session).settings.get("eeg", {}).get("mains_hz")
                mne_bids.write_raw_bids(
                    raw, path, event_id=_EVENT_IDS, format="BrainVision", allow_preload=True
                )
                written.append(path.fpath)
    return written


def _as_raw(header: Path, recording: Recording) -> mne.io.BaseRaw:
    raw = mne.io.read_raw_brainvision(header, preload=True)
    types = [_TYPES.get(channel.role, "emg") for channel in recording.channels]
    info = mne.create_info([channel.name for channel in recording.channels], recording.sfreq, types)
    marks = [
        (m.time, m.duration, str(m.lane) if m.usable else "rejected") for m in recording.movements
    ]
    marks += [(sample / recording.sfreq, 0.0, "BAD_break") for sample in recording.breaks]
    annotations = mne.Annotations(*zip(*marks)) if marks else None
    return mne.io.RawArray(raw.get_data(), info).set_annotations(annotations)
