"""MNE's `Raw`, and the formats that MNE reads."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.config import EegSettings, load_defaults
from brainsonfire.eeg import (
    Declared,
    Recording,
    Role,
    check_size,
    describe_channels,
    unit_in_microvolts,
)
from brainsonfire.eeg.files._marks import Mark, RecordingFile
from brainsonfire.errors import BofError

MNE_FORMATS = {
    ".bdf": "bdf",
    ".edf": "edf",
    ".vhdr": "brainvision",
    ".set": "eeglab",
    ".fif": "fif",
}
_BOUNDARY = re.compile(r"boundary|bad/break|bad_acq_skip|^new segment", re.IGNORECASE)


def read_with_mne(path: Path, suffix: str, settings: EegSettings) -> RecordingFile:
    import warnings

    import mne

    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        raw = getattr(mne.io, f"read_raw_{MNE_FORMATS[suffix]}")(path)
    said = " ".join(str(warning.message) for warning in caught)
    file = _described(raw, settings, suffix, renumbered="not unique" in said)
    if "does not match the file size" in said:
        file.remarks.append("The file's header gives another length; it may be truncated.")
    return file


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
    raw: Any, settings: EegSettings, suffix: str, renumbered: bool = False
) -> RecordingFile:
    sfreq = float(raw.info["sfreq"])
    check_size(sfreq, len(raw.ch_names), "It")
    kinds = raw.get_channel_types()
    labels = raw.ch_names
    if renumbered:  # MNE numbers them: C3-0, C3-1
        labels = [re.sub(r"-\d$", "", name) for name in labels]
    # MNE makes volts of a unit that it knows. Undo that, so that a unit is judged, or overruled,
    # by the file's own numbers.
    stated = getattr(raw, "_orig_units", None) or {}
    units = [stated.get(name, "uV" if suffix == ".set" else "V") for name in raw.ch_names]
    is_trigger = np.array(kinds) == "stim"
    to_own = np.where(is_trigger, 1, [1e6 / (unit_in_microvolts(unit) or 1e6) for unit in units])

    def own(start: int, stop: int) -> Floats:
        return raw.get_data(start=start, stop=stop, verbose="error").T * to_own

    own(raw.n_times - 1, raw.n_times)  # a truncated file fails now, not half-way
    if bad := list(raw.info["bads"]):
        settings = settings.model_copy(update={"ignore": [*settings.ignore, *bad]})
    declared = list(map(Declared, labels, units, kinds))
    described, remarks = describe_channels(declared, own(0, min(raw.n_times, 4096)), settings)
    if bad:
        remarks.append(f"Left out, as the file marks them bad: {', '.join(bad)}.")
    scales = np.array([1 if c.role == Role.TRIGGER else c.microvolts for c in described])
    channels = tuple(channel._replace(microvolts=1.0) for channel in described)

    def read(start: int, stop: int) -> Floats:
        return (own(start, stop) * scales).astype(np.float32)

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
    recording = Recording(
        sfreq=sfreq,
        channels=channels,
        n_samples=int(raw.n_times),
        read=read,
        breaks=tuple(sorted(edge for edge in edges if 0 < edge < raw.n_times)),
    )
    return RecordingFile(recording, marks, remarks, tuple(bad))
