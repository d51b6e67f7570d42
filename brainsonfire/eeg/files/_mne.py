"""MNE's `Raw`, and the formats that MNE reads."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from brainsonfire._base import Floats, unit_in_microvolts
from brainsonfire.config import EegSettings, load_defaults
from brainsonfire.eeg import Declared, Processing
from brainsonfire.eeg.files._gaps import with_gaps
from brainsonfire.eeg.files._marks import ANNOTATIONS, Mark, Origin, RecordingFile, in_microvolts
from brainsonfire.eeg.files._mne_formats import Opener, open_raw
from brainsonfire.errors import BofError


def read_with_mne(
    path: Path, settings: EegSettings, units: Sequence[str] = (), opener: Opener | None = None
) -> RecordingFile:
    """Any format that MNE reads. `units` are those of numbers that MNE has left as they are.

    `opener` gives the `Raw`, for formats whose reader MNE should not choose by itself.
    """
    raw, remarks, renumbered = open_raw(path, opener)
    file = _described(raw, settings, path.suffix.lower(), units, renumbered)
    return file._replace(remarks=remarks + file.remarks)


def read_raw(raw: Any, name: str) -> RecordingFile:
    """An MNE `Raw` that is in memory. It describes itself, so no user's setting applies."""
    import mne

    if isinstance(raw, mne.BaseEpochs | mne.Evoked | np.ndarray):
        raise BofError(
            f"{name} must be a continuous MNE Raw, not {type(raw).__name__}. For cut-out trials, "
            "use `brainsonfire.EpochClassifier`."
        )
    if not isinstance(raw, mne.io.BaseRaw):
        raise BofError(f"{name} must be an MNE Raw, not a {type(raw).__name__}.")
    try:
        file = _described(raw, load_defaults().eeg, Path(raw.filenames[0] or "").suffix.lower())
        file = with_gaps(file)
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
    recording = replace(recording, processing=_processing(raw.info))
    if waiting := [one["desc"] for one in raw.info["projs"] if not one["active"]]:
        remarks.append(f"Its projections are not applied: {', '.join(waiting)}.")
    if bad:
        remarks.append(f"Left out, as the file marks them bad: {', '.join(bad)}.")
    marks = [
        Mark(
            float(entry["onset"] - raw.first_time),
            float(entry["duration"]),
            str(entry["description"]),
            channels=tuple(entry.get("ch_names", ())),
        )
        for entry in raw.annotations
    ]
    if suffix in (".vhdr", ".ahdr", ".set", ".gdf"):  # these give a moment the length of one sample
        marks = [m._replace(duration=0.0) if m.duration < 1.5 / sfreq else m for m in marks]
    if suffix == ".gdf":  # its code for a trial that an expert rejected
        marks = [m._replace(code="BAD_1023") if m.code == "1023" else m for m in marks]
    date = raw.info["meas_date"] and raw.info["meas_date"].replace(tzinfo=None)
    origin = Origin(sfreq, recording.seconds, date, float(raw.first_time))
    return RecordingFile(recording, {ANNOTATIONS: marks}, remarks, tuple(bad), origin)


def _processing(info: Any) -> Processing:
    """What MNE has noted of filters, references and projections."""
    applied = [str(one["desc"]) for one in info["projs"] if one["active"]]
    averages = [name for name in applied if name.startswith("Average EEG reference")]
    high, low = (float(info[key] or 0) for key in ("highpass", "lowpass"))
    return Processing(
        highpass_hz=high if 0 < high < np.inf else 0.0,
        lowpass_hz=low if 0 < low < info["sfreq"] / 2 else 0.0,
        rereferenced=bool(info["custom_ref_applied"] or averages),
        projections=tuple(name for name in applied if name not in averages),
    )
