"""Publishing over LSL: EEG, markers, and a recording as if it were live."""

import os
import time
from collections.abc import Sequence

import numpy as np

from brainsonfire._base import Floats, now
from brainsonfire.config import EegSettings
from brainsonfire.eeg import Channel, Recording, Role
from brainsonfire.eeg.lsl._bursts import HeadsetLink
from brainsonfire.eeg.lsl._liblsl import liblsl, wall_minus_lsl

_CHUNK_SECONDS = 0.013  # as Biosemi's app sends them
_DRAIN_SECONDS = 1.0  # for listeners to pull the last chunks


class EegOutlet:
    """Publishes samples as an LSL stream of type EEG, in microvolts."""

    def __init__(
        self,
        name: str,
        sfreq: float,
        channels: Sequence[Channel],
        settings: EegSettings,
        simulated: bool = False,
        even_stamps: bool = False,
        link: HeadsetLink | None = None,
        device: str = "",
    ) -> None:
        """`device` is an address by which a reader knows the same device after a restart."""
        pylsl = liblsl(settings)
        source_id = f"bof-{device or os.getpid()}"
        info = pylsl.StreamInfo(name, "EEG", len(channels), sfreq, "float32", source_id)
        if simulated:  # so that a recording of it is labelled as such
            info.desc().append_child_value("simulated", "true")
        if even_stamps:  # so that a reader may take any step in them for a loss
            info.desc().append_child_value("even_stamps", "true")
        if link:  # so that a reader can name the cure if the samples come in bursts
            headset = info.desc().append_child("headset")
            for field, value in link._asdict().items():
                headset.append_child_value(field, value)
        described = info.desc().append_child("channels")
        for channel in channels:
            entry = described.append_child("channel")
            entry.append_child_value("label", channel.label)
            entry.append_child_value("unit", "microvolts")
            kind = "misc" if channel.role == Role.OTHER else channel.role.partition("-")[0]
            entry.append_child_value("type", kind.upper())
        self._outlet = pylsl.StreamOutlet(info, max_buffered=30)
        self._scales = np.array([channel.microvolts for channel in channels], np.float32)
        self._to_wall = wall_minus_lsl()

    def has_listener(self) -> bool:
        return bool(self._outlet.have_consumers())

    def push(self, samples: Floats, stamps: Floats | float) -> None:
        """Send (samples, channels). `stamps` has each one's wall time, or only the last one's."""
        scaled = np.ascontiguousarray(samples * self._scales, np.float32)
        self._outlet.push_chunk(scaled, np.subtract(stamps, self._to_wall).tolist())


class MarkerOutlet:
    """Text markers, for LabRecorder."""

    NAME = "BrainsOnFire"

    def __init__(self, settings: EegSettings, suffix: str = "") -> None:
        pylsl = liblsl(settings)
        info = pylsl.StreamInfo(
            self.NAME + suffix, "Markers", 1, 0, "string", f"bof-markers{suffix}"
        )
        self._outlet = pylsl.StreamOutlet(info)

    def push(self, text: str, stamp: float) -> None:
        self._outlet.push_sample([text], stamp - wall_minus_lsl())


def play_back(recording: Recording, outlet: EegOutlet, speed: float, loop: bool) -> None:
    """Send the recording at `speed` times real time. With `loop`, this never returns."""
    pace = recording.sfreq * speed
    size = max(1, round(_CHUNK_SECONDS * pace))
    start = now()
    sent = 0
    while True:
        for chunk in recording.chunks():
            for first in range(0, len(chunk), size):
                piece = chunk[first : first + size]
                sent += len(piece)
                time.sleep(max(0.0, start + sent / pace - now()))
                outlet.push(piece, start + sent / pace)
        if not loop:
            break
    time.sleep(_DRAIN_SECONDS)
