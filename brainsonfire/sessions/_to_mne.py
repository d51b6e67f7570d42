"""A recording as MNE's `Raw`."""

import mne

from brainsonfire.eeg import Recording, Role
from brainsonfire.sessions._block_reader import StoredBlock
from brainsonfire.sessions._brainvision import marker_name

_TYPES = {Role.EEG: "eeg", Role.EOG: "eog", Role.TRIGGER: "misc", Role.OTHER: "misc"}


def as_raw(recording: Recording, stored: StoredBlock, gap: str = "BAD_boundary") -> mne.io.BaseRaw:
    """The recording in volts, with its movements. `gap` names the annotation for a break."""
    channels, sfreq = recording.channels, recording.sfreq
    types = [_TYPES.get(channel.role, "emg") for channel in channels]
    info = mne.create_info([channel.name for channel in channels], sfreq, types)
    with info._unlock():  # MNE has no public way to say that samples are filtered already
        info["highpass"] = recording.processing.highpass_hz
        info["lowpass"] = min(recording.processing.lowpass_hz or sfreq, sfreq / 2)
    volts = recording.microvolts(list(range(len(channels)))).T * 1e-6
    marks = [
        (m.time, m.duration, str(m.lane) if m.usable else "BAD_unusable")
        for m in recording.movements
    ]
    marks += [(sample / sfreq, 0.0, gap) for sample in recording.breaks]
    marks += [
        (mark.time, 0.0, marker_name(kind, mark.lane, stored.block))
        for mark, kind in stored.markers()
        if kind == "decision" or (kind == "note" and stored.block.live)
    ]
    raw = mne.io.RawArray(volts, info, verbose="error")
    return raw.set_annotations(mne.Annotations(*zip(*marks)) if marks else None, verbose="error")
