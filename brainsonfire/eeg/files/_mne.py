"""MNE's `Raw`, and the formats that MNE reads."""

import re
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from brainsonfire._base import Floats, unit_in_microvolts
from brainsonfire.config import EegSettings, load_defaults
from brainsonfire.eeg import Declared
from brainsonfire.eeg.files._marks import ANNOTATIONS, Mark, Origin, RecordingFile, in_microvolts
from brainsonfire.errors import BofError

_MNE_FORMATS = {".vhdr": "brainvision", ".set": "eeglab"}
_BOUNDARY = re.compile(r"boundary|bad/break|bad_acq_skip|^new segment", re.IGNORECASE)


def read_with_mne(path: Path, settings: EegSettings, units: Sequence[str] = ()) -> RecordingFile:
    """BrainVision, EEGLAB or FIF. `units` are those of numbers that MNE has left as they are."""
    import warnings

    import mne

    suffix = path.suffix.lower()
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        try:
            raw = _open(path, _MNE_FORMATS.get(suffix, "fif"))
        except (TypeError, ValueError) as error:
            if re.search("number of trials|No raw data", str(error)):
                raise BofError(
                    "It holds cut-out epochs or averages. Import the continuous recording."
                ) from error
            raise
        except NotImplementedError as error:
            if "v7.3" in str(error):  # SciPy's answer, where pymatreader is not installed
                raise BofError(
                    "It is in MATLAB's 7.3 format, which needs `pip install pymatreader`. "
                    "Or save it from EEGLAB in an older format."
                ) from error
            raise
    said = " ".join(str(warning.message) for warning in caught)
    return _described(raw, settings, suffix, units, renumbered="not unique" in said)


def _open(path: Path, kind: str) -> Any:
    import mne

    read = getattr(mne.io, f"read_raw_{kind}")
    if path.suffix.islower():
        return read(path)
    with tempfile.TemporaryDirectory() as scratch:  # MNE insists on endings in lower case
        for file in path.parent.iterdir():
            if file == path or (file.stem == path.stem and file.suffix.lower() == ".fdt"):
                shutil.copy(file, Path(scratch, file.name.lower()))
        return read(Path(scratch, path.name.lower()), preload=True)


def read_raw(raw: Any, name: str) -> RecordingFile:
    """An MNE `Raw` that is in memory. It describes itself, so no user's setting applies."""
    import mne

    if not isinstance(raw, mne.io.BaseRaw):
        raise BofError(f"{name} must be an MNE Raw, not a {type(raw).__name__}.")
    try:
        file = _described(raw, load_defaults().eeg, Path(raw.filenames[0] or "").suffix.lower())
    except BofError as error:
        raise BofError(f"{name}: {error}") from error
    return file._replace(recording=replace(file.recording, name=name))


def _described(
    raw: Any,
    settings: EegSettings,
    suffix: str,
    units: Sequence[str] = (),
    renumbered: bool = False,
) -> RecordingFile:
    sfreq, kinds, labels = float(raw.info["sfreq"]), raw.get_channel_types(), raw.ch_names
    if renumbered:  # MNE numbers them: C3-0, C3-1
        labels = [re.sub(r"-\d$", "", name) for name in labels]
    to_own = np.ones(len(labels))
    if not units:
        # MNE makes volts of a unit that it knows. Undo that, so that a unit is judged, or
        # overruled, by the file's own numbers.
        stated = getattr(raw, "_orig_units", None) or {}
        units = [stated.get(name, "uV" if suffix == ".set" else "V") for name in raw.ch_names]
        known = [1e6 / (unit_in_microvolts(unit) or 1e6) for unit in units]
        to_own = np.where(np.array(kinds) == "stim", 1, known)

    def own(start: int, stop: int) -> Floats:
        return raw.get_data(start=start, stop=stop, verbose="error").T * to_own

    own(raw.n_times - 1, raw.n_times)  # a truncated file fails now, not half-way
    if bad := list(raw.info["bads"]):
        settings = settings.model_copy(update={"ignore": [*settings.ignore, *bad]})
    declared = list(map(Declared, labels, units, kinds))
    recording, remarks = in_microvolts(own, int(raw.n_times), sfreq, declared, settings)
    if bad:
        remarks.append(f"Left out, as the file marks them bad: {', '.join(bad)}.")
    marks = [
        Mark(
            float(entry["onset"] - raw.first_time),
            float(entry["duration"]),
            str(entry["description"]),
        )
        for entry in raw.annotations
    ]
    if suffix in (".vhdr", ".set"):  # these give a moment the length of one sample
        marks = [m._replace(duration=0.0) if m.duration < 1.5 / sfreq else m for m in marks]
    edges = {round(mark.time * sfreq) for mark in marks if _BOUNDARY.search(mark.code)}
    breaks = tuple(sorted(edge for edge in edges if 0 < edge < raw.n_times))
    date = raw.info["meas_date"] and raw.info["meas_date"].replace(tzinfo=None)
    origin = Origin(sfreq, recording.seconds, date, float(raw.first_time))
    return RecordingFile(
        replace(recording, breaks=breaks), {ANNOTATIONS: marks}, remarks, tuple(bad), origin
    )
