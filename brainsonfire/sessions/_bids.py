"""Sessions as a BIDS data set."""

import re
import shutil
import warnings
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import mne

from brainsonfire.eeg import Recording, Role, is_biosemi, names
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
    "BAD_unusable": 3,
    "BAD_break": 4,
    "decision_left": 5,
    "decision_right": 6,
    "note_left": 7,
    "note_right": 8,
}
# A spreadsheet runs a cell as a formula if it begins with one of these signs, even after blanks or
# quotes. It may also begin a new cell at a comma, a semicolon, a tab or a line's end.
_FORMULA_START = re.compile(r"""(^|[,;\t\r\n])(?=[\s"']*[=+\-@])""")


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
        raw = as_raw(recording, session.read_block(block), gap="BAD_break")
        _restore_triggers(raw, recording)
        session.remarks += _rename_formulas(raw)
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
                "EEGReference": _reference(recording, biosemi, block.simulated),
                SIDECAR_KEY: place.provenance.model_dump(),
                **({"BlockLabel": block.label} if block.label else {}),
            },
        )
        written.append(path.fpath)
    return written


def _restore_triggers(raw: mne.io.BaseRaw, recording: Recording) -> None:
    """Give trigger channels their own type, and their codes, which are no microvolts."""
    if triggers := names(recording.channels, Role.TRIGGER):
        raw.apply_function(lambda volts: volts * 1e6, triggers)
        raw.set_channel_types(dict.fromkeys(triggers, "stim"), on_unit_change="ignore")
        for channel in raw.info["chs"]:
            if channel["ch_name"] in triggers:  # MNE calls them volts, which would be scaled
                channel["unit"] = mne.io.constants.FIFF.FIFF_UNIT_NONE


def _rename_formulas(raw: mne.io.BaseRaw) -> list[str]:
    """Rename the channels whose names a spreadsheet would run. Returns remarks."""
    remarks = []
    for name in list(raw.ch_names):
        if (harmless := _FORMULA_START.sub(r"\1_", name)) != name:
            while harmless in raw.ch_names:
                harmless += "_"
            raw.rename_channels({name: harmless})
            remarks.append(
                f"The channel {name} is exported as {harmless}, so that no spreadsheet takes it "
                "for a formula."
            )
    return remarks


def _reference(recording: Recording, biosemi: bool, simulated: bool) -> str:
    """What is known of the reference electrode, in words, which BIDS requires."""
    if simulated:
        return "None: the EEG is simulated"
    if recording.processing.rereferenced:
        return "Re-referenced by another program before import, to electrodes that are not known"
    if biosemi:
        return "CMS (Biosemi's common mode sense electrode); not re-referenced"
    return "As the amplifier or the imported file gave it; the electrode's place was not recorded"
