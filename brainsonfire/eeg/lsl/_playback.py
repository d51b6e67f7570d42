"""A recording as a live stream."""

import time

from brainsonfire._base import now
from brainsonfire.eeg import Recording
from brainsonfire.eeg.lsl._outlet import EegOutlet

_CHUNK_SECONDS = 0.013  # as Biosemi's app sends them
_DRAIN_SECONDS = 1.0  # for listeners to pull the last chunks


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
