"""`bof stream`."""

import time
from pathlib import Path
from typing import Annotated

import typer

from brainsonfire._clock import now
from brainsonfire.cli._common import Network, say, settings_for

_CHUNK_SECONDS = 0.013
_DRAIN_SECONDS = 1.0


def stream(
    recording: Path,
    name: Annotated[str, typer.Option(help="The stream's name.")] = "Recording",
    speed: Annotated[float, typer.Option(min=0.1, max=1000, help="Times real time.")] = 1.0,
    loop: Annotated[bool, typer.Option("--loop", help="Start again at the end.")] = False,
    wait: Annotated[bool, typer.Option(help="Start only once something listens.")] = True,
    network: Network = False,
) -> None:
    """Publish a recording as a live LSL stream."""
    from brainsonfire.eeg._files import read_recording
    from brainsonfire.eeg._outlet import EegOutlet

    settings = settings_for(network=network)
    signal, _, remarks = read_recording(recording, settings.eeg)
    outlet = EegOutlet(name, signal.sfreq, signal.channels, settings.eeg)
    for remark in remarks:
        say(remark)
    say(f"{recording.name} is on LSL as '{name}'." + " It starts when something listens." * wait)
    while wait and not outlet.has_listener():
        time.sleep(0.01)
    pace = signal.sfreq * speed
    size, start, sent = max(1, round(_CHUNK_SECONDS * pace)), now(), 0
    while True:
        for chunk in signal.chunks():
            for first in range(0, len(chunk), size):
                piece = chunk[first : first + size]
                sent += len(piece)
                time.sleep(max(0.0, start + sent / pace - now()))
                outlet.push(piece, start + sent / pace)
        if not loop:
            break
    time.sleep(_DRAIN_SECONDS)
    say("The recording has ended.")
