"""When the player moved, by the best evidence that each condition has."""

from brainsonfire.eeg import Recording
from brainsonfire.sessions._block_reader import StoredBlock


def movement_times(stored: StoredBlock, remarks: list[str]) -> Recording:
    return stored.with_movements(stored.marks["hit"] or stored.marks["note"])
