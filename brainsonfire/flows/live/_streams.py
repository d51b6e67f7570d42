"""Streams without a volunteer: a simulated one, and a recording played back."""

import time
from contextlib import closing
from pathlib import Path

from brainsonfire._base import Say, now
from brainsonfire.charts import shipped_song
from brainsonfire.config import Settings
from brainsonfire.eeg.files import read_recording
from brainsonfire.eeg.lsl import EegOutlet, play_back
from brainsonfire.events import Hit
from brainsonfire.simulation import (
    SimulatedAmplifier,
    SimulatedPerson,
    shuffled_long_notes,
)

_NOTES_A_ROUND = 16


def simulate_stream(
    name: str,
    player: SimulatedPerson,
    sfreq: float,
    seconds: float,
    settings: Settings,
    say: Say,
    imagery: bool = False,
) -> None:
    """The player drums the training song again and again, or with `imagery` imagines hands."""
    song = shipped_song("training")
    with closing(SimulatedAmplifier(name, settings.eeg, player, sfreq)) as amplifier:
        doing = "imagining one hand or the other" if imagery else "drumming the training song"
        say(f"Simulated EEG is on LSL as '{name}', {doing}. Ctrl-C stops.")
        end = now() + seconds
        while (start := now()) < end:
            if imagery:
                cues = shuffled_long_notes(_NOTES_A_ROUND, int(start))
                amplifier.imagine(cue._replace(time=start + cue.time) for cue in cues)
                length = cues[-1].time + cues[-1].seconds
            else:
                notes, length = song.reshuffled(int(start)).notes, song.seconds
                amplifier.play([Hit(start + note.time, note.lane) for note in notes], "real")
            time.sleep(min(length, end - start))


def stream_recording(
    path: Path, name: str, speed: float, loop: bool, wait: bool, settings: Settings, say: Say
) -> None:
    """With `wait`, it starts only once something listens."""
    file = read_recording(path, settings.eeg)
    outlet = EegOutlet(name, file.recording.sfreq, file.recording.channels, settings.eeg)
    for remark in file.remarks:
        say(remark)
    say(
        f"{path.name} is on LSL as '{name}'."
        + (" It starts when something listens." if wait else "")
    )
    while wait and not outlet.has_listener():
        time.sleep(0.01)
    play_back(file.recording, outlet, speed, loop)
