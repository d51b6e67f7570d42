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
    shuffled_long_notes,
    simulate_imagery,
    simulate_song,
    simulate_toes,
)

_IMAGERY_BLOCKS, _NOTES_A_BLOCK = 3, 16  # about as many notes as each of PhysioNet's people gave


def simulate_session(
    folder: Path,
    protocol: str | None,
    player: SimulatedPerson,
    sfreq: float,
    settings: Settings,
    progress: Progress,
) -> list[str]:
    """Returns the condition of each block written. With no protocol, they are of long notes."""
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise BofError(f"{folder} is there already, and is not overwritten. Choose a new folder.")
    if protocol is None:
        with writing(folder, settings) as writer:
            _write_long_notes(writer, player, sfreq, progress)
        return ["imagined"] * _IMAGERY_BLOCKS
    plan = load_protocol(protocol)
    with writing(folder, settings) as writer:
        _write_blocks(writer, plan, player, sfreq, progress)
    return [step.condition for step in plan.steps()]


def _write_long_notes(
    session: SessionWriter, player: SimulatedPerson, sfreq: float, progress: Progress
) -> None:
    for block in range(_IMAGERY_BLOCKS):
        progress(f"Simulating block {block + 1} of {_IMAGERY_BLOCKS}", block / _IMAGERY_BLOCKS)
        take = _IMAGERY_BLOCKS * player.day + block  # another day has other noise and lanes
        notes = shuffled_long_notes(_NOTES_A_BLOCK, 1000 * player.person + take)
        recording = simulate_imagery(notes, player, take, sfreq)
        add_simulated_block(session, "imagined", recording, recording.movements)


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
