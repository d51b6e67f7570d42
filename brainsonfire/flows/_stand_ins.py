"""Stand-ins for a volunteer: a simulated session, a simulated stream, a recording as a stream."""

import time
from contextlib import closing
from pathlib import Path

from brainsonfire._base import Progress, Say, now
from brainsonfire.charts import shipped_song
from brainsonfire.config import Settings
from brainsonfire.eeg import Movement
from brainsonfire.eeg.files import read_recording
from brainsonfire.eeg.lsl import EegOutlet, play_back
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, Lane
from brainsonfire.flows._protocols import StudyProtocol, load_protocol
from brainsonfire.sessions import SessionWriter, writing
from brainsonfire.simulation import (
    Player,
    SimulatedAmplifier,
    add_simulated_block,
    simulate_song,
    simulate_toes,
)


def simulate_session(
    folder: Path,
    protocol: str,
    player: Player,
    sfreq: float,
    settings: Settings,
    progress: Progress,
) -> list[str]:
    """Returns the condition of each block written."""
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise BofError(f"{folder} is there already, and is not overwritten. Choose a new folder.")
    plan = load_protocol(protocol)
    with writing(folder, settings) as writer:
        _write_blocks(writer, plan, player, sfreq, progress)
    return [step.condition for step in plan.steps()]


def _write_blocks(
    session: SessionWriter,
    protocol: StudyProtocol,
    player: Player,
    sfreq: float,
    progress: Progress,
) -> None:
    steps = protocol.steps()
    for take, step in enumerate(steps):
        progress(
            f"Simulating block {take + 1} of {len(steps)} ({step.condition})", take / len(steps)
        )
        if step.is_drumming:
            notes = [Movement(*note) for note in step.chart(1000 * player.person + take).notes]
            due = [Hit(note.time, note.lane) for note in notes]
            recording = simulate_song(due, step.condition, player, take, sfreq)
        else:
            length, moving = step.trial_seconds, step.toe_trials(1000 * player.person + take)
            notes = [
                Movement(1 + n * length, Lane.RIGHT, length) for n, on in enumerate(moving) if on
            ]
            recording = simulate_toes(notes, 1.5 + len(moving) * length, player, take, sfreq)
        add_simulated_block(session, step.condition, recording, notes)


def simulate_stream(
    name: str,
    player: Player,
    sfreq: float,
    seconds: float,
    settings: Settings,
    say: Say,
) -> None:
    song = shipped_song("training")
    with closing(SimulatedAmplifier(name, settings.eeg, player, sfreq)) as amplifier:
        say(f"Simulated EEG is on LSL as '{name}', drumming the training song. Ctrl-C stops.")
        end = now() + seconds
        while (start := now()) < end:
            notes = song.reshuffled(int(start)).notes
            amplifier.play([Hit(start + note.time, note.lane) for note in notes], "real")
            time.sleep(min(song.seconds, end - start))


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
