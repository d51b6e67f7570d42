"""Writing a whole simulated session to disk."""

from pathlib import Path

from brainsonfire._base import Progress
from brainsonfire.config import Settings
from brainsonfire.eeg import Movement
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, Lane
from brainsonfire.flows.offline._protocols import StudyProtocol, load_protocol
from brainsonfire.sessions import SessionWriter, writing
from brainsonfire.simulation import (
    SimulatedPerson,
    add_simulated_block,
    simulate_song,
    simulate_toes,
)


def simulate_session(
    folder: Path,
    protocol: str,
    player: SimulatedPerson,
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
    player: SimulatedPerson,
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
