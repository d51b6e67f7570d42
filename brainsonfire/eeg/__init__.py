"""Channel names and units, and the sources of EEG: LSL, files and the simulator."""

from brainsonfire.eeg._channels import Channel, Role
from brainsonfire.eeg._recording import Movement, Recording

__all__ = ["Channel", "Movement", "Recording", "Role"]
