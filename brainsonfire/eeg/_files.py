"""Other programs' recordings."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from brainsonfire._arrays import Floats
from brainsonfire.config import EegSettings
from brainsonfire.eeg._channels import (
    Declared,
    Role,
    check_size,
    describe_channels,
    indices,
    unit_in_microvolts,
)
from brainsonfire.eeg._recording import Recording
from brainsonfire.eeg._timing import Alignment, ticks_of_chunk
from brainsonfire.errors import BofError

_FORMATS = {".bdf": "bdf", ".edf": "edf", ".vhdr": "brainvision", ".set": "eeglab", ".fif": "fif"}
_COMPANIONS = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set"}
_BOUNDARY = re.compile(r"boundary|bad/break|bad_acq_skip|^new segment", re.IGNORECASE)
_TRIGGER_BITS = 0xFFFF  # above them Biosemi reports its own state


class Mark(NamedTuple):
    """An annotation, trigger or marker, in seconds from the first sample."""

    time: float
    duration: float
    code: str


class RecordingFile(NamedTuple):
    recording: Recording
    marks: list[Mark]
    remarks: list[str]


def read_recording(path: Path, settings: EegSettings) -> RecordingFile:
    suffix = ".fif" if path.name.lower().endswith(".fif.gz") else path.suffix.lower()
    if suffix in _COMPANIONS:
        path, suffix = path.with_suffix(_COMPANIONS[suffix]), _COMPANIONS[suffix]
    if not path.is_file():
        raise BofError(f"There is no file {path}.")
    if suffix != ".xdf" and suffix not in _FORMATS:
        raise BofError(f"{path} is no .bdf, .edf, .xdf, .vhdr, .set or .fif file.")
    try:
        file = _read_xdf(path, settings) if suffix == ".xdf" else _read_mne(path, suffix, settings)
    except BofError as error:
        raise BofError(f"{path}: {error}") from error
    except Exception as error:  # the readers raise whatever the damage leads to
        raise BofError(f"{path} is truncated or corrupt: {error!s:.200}") from error
    return file._replace(recording=replace(file.recording, name=path.name))


def trigger_marks(recording: Recording) -> list[Mark]:
    """A mark wherever a trigger channel takes a new value that is not zero."""
    marks = []
    for column in indices(recording.channels, Role.TRIGGER):
        values = np.concatenate([chunk[:, column].copy() for chunk in recording.chunks()])
        codes = np.nan_to_num(values).round().astype(np.int64) & _TRIGGER_BITS
        changes = np.flatnonzero((np.diff(codes) != 0) & (codes[1:] != 0)) + 1
        marks += [Mark(sample / recording.sfreq, 0.0, str(codes[sample])) for sample in changes]
    return marks


def _read_mne(path: Path, suffix: str, settings: EegSettings) -> RecordingFile:
    import warnings

    import mne

    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        raw = getattr(mne.io, f"read_raw_{_FORMATS[suffix]}")(path)
    said = " ".join(str(warning.message) for warning in caught)
    sfreq = float(raw.info["sfreq"])
    check_size(sfreq, len(raw.ch_names), "It")
    kinds = raw.get_channel_types()
    labels = raw.ch_names
    if "not unique" in said:  # MNE numbers them: C3-0, C3-1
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
    remarks += [f"Left out, as the file marks them bad: {', '.join(bad)}."] * bool(bad)
    scales = np.array([1 if c.role == Role.TRIGGER else c.microvolts for c in described])
    channels = tuple(channel._replace(microvolts=1.0) for channel in described)

    def read(start: int, stop: int) -> Floats:
        return (own(start, stop) * scales).astype(np.float32)

    if "does not match the file size" in said:
        remarks.append("The file's header gives another length; it may be truncated.")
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
    return RecordingFile(recording, marks, remarks)


def _read_xdf(path: Path, settings: EegSettings) -> RecordingFile:
    import logging

    import pyxdf

    logging.getLogger("pyxdf").setLevel(logging.CRITICAL)
    streams = pyxdf.load_xdf(path, dejitter_timestamps=False)[0]
    eeg = _eeg_stream(streams, settings.stream)
    samples, stamps = np.asarray(eeg["time_series"], np.float32), eeg["time_stamps"]
    sfreq = float(_field(eeg["info"], "nominal_srate"))
    check_size(sfreq, samples.shape[1], "Its EEG")
    listed = (_field(_field(eeg["info"], "desc"), "channels") or {}).get("channel", [])
    declared = [
        Declared(*(_field(entry, key) for key in ("label", "unit", "type"))) for entry in listed
    ]
    declared = (declared + [Declared("")] * samples.shape[1])[: samples.shape[1]]
    channels, remarks = describe_channels(declared, samples[:4096], settings)
    step = max(1, round(sfreq / 20))
    table = np.array(
        [
            tick._replace(arrival=tick.stamp)
            for first in range(0, len(stamps), step)
            for tick in ticks_of_chunk(first, stamps[first : first + step], 0, sfreq)
        ]
    )
    alignment, delay = Alignment(table, sfreq), settings.amplifier_delay_ms / 1000
    marks = [
        Mark(sample / sfreq, 0.0, values[0] if isinstance(values[0], str) else f"{values[0]:g}")
        for stream in streams
        if _is_marker_stream(stream)
        for stamp, values in zip(stream["time_stamps"], stream["time_series"])
        if (sample := alignment.sample_at(stamp + delay)) is not None
    ]
    recording = replace(Recording.of_array(samples, sfreq, channels), breaks=alignment.breaks)
    return RecordingFile(recording, marks, remarks)


def _field(node: Any, key: str) -> Any:
    return ((node or {}).get(key) or [""])[0] or ""


def _is_marker_stream(stream: dict[str, Any]) -> bool:
    irregular = float(_field(stream["info"], "nominal_srate")) == 0
    return irregular or _field(stream["info"], "channel_format") == "string"


def _eeg_stream(streams: list[dict[str, Any]], name: str) -> dict[str, Any]:
    key, wanted = ("name", name) if name else ("type", "eeg")
    found = [
        stream
        for stream in streams
        if _field(stream["info"], key).lower() == wanted.lower() and len(stream["time_stamps"])
    ]
    if len(found) != 1:
        listed = ", ".join(
            f"'{_field(s['info'], 'name')}' ({len(s['time_stamps'])} samples)" for s in streams
        )
        trouble = "several EEG streams" if found else "no EEG stream with samples"
        raise BofError(f"It has {trouble}. Choose with --stream NAME from: {listed or 'none'}.")
    return found[0]
