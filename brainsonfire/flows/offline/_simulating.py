"""Writing a whole simulated session to disk."""

from pathlib import Path

from brainsonfire._base import Progress, Say
from brainsonfire.config import Settings
from brainsonfire.eeg import Movement, Recording
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, Lane
from brainsonfire.flows.offline._protocol_files import load_protocol
from brainsonfire.flows.offline._protocols import Step, StudyProtocol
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
    say: Say = lambda words: None,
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
        plan = plan.for_participant(writer.participant)
        _write_blocks(writer, plan, player, sfreq, progress)
    if any(step.input != "pads" for step in plan.blocks):
        say(
            "No decoder or command was run, so the blocks have EEG and strokes but no decisions. "
            "`bof calibrate --simulate` plays them in real time."
        )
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
        if step.input == "imagery" or step.condition == "rest":
            take += len(steps) * player.day  # training goes over days, each with its own noise
        recording, notes = _simulate_step(step, player, take, sfreq)
        add_simulated_block(session, step.condition, recording, notes, step.label)


def _simulate_step(
    step: Step, player: SimulatedPerson, take: int, sfreq: float
) -> tuple[Recording, list[Movement]]:
    """The block's EEG, and its notes."""
    seed = 1000 * player.person + take
    if step.input == "imagery":
        long_notes, imagines = step.chart(seed).long_notes, step.condition == "imagined"
        recording = simulate_imagery(long_notes, player, take, sfreq, imagines)
        return recording, list(recording.movements)
    if step.is_drumming:
        notes = [Movement(*note) for note in step.chart(seed).notes]
        due = [Hit(note.time, note.lane) for note in notes]
        return simulate_song(due, step.condition, player, take, sfreq), notes
    if step.condition == "rest":
        return simulate_toes([], step.seconds, player, take, sfreq), []
    length, moving = step.trial_seconds, step.toe_trials(seed)
    notes = [Movement(1 + n * length, Lane.RIGHT, length) for n, on in enumerate(moving) if on]
    return simulate_toes(notes, 1.5 + len(moving) * length, player, take, sfreq), notes
