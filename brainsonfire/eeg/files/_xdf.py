"""LabRecorder's XDF files."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from brainsonfire.config import EegSettings
from brainsonfire.eeg import (
    Declared,
    Recording,
    SampleClock,
    check_size,
    describe_channels,
    ticks_of_chunk,
)
from brainsonfire.eeg.files._marks import Mark, RecordingFile
from brainsonfire.errors import BofError


def read_xdf(path: Path, settings: EegSettings) -> RecordingFile:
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
    sample_clock, delay = SampleClock(table, sfreq), settings.amplifier_delay_ms / 1000
    marks = [
        Mark(sample / sfreq, 0.0, values[0] if isinstance(values[0], str) else f"{values[0]:g}")
        for stream in streams
        if _is_marker_stream(stream)
        for stamp, values in zip(stream["time_stamps"], stream["time_series"])
        if (sample := sample_clock.sample_at(stamp + delay)) is not None
    ]
    recording = replace(Recording.of_array(samples, sfreq, channels), breaks=sample_clock.breaks)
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
