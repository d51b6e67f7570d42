"""Streams whose samples come in bursts too long to play with, and the cure for each sender."""

import re
from typing import NamedTuple

PLAYABLE_CHUNK_SECONDS = 0.28  # a game waits 0.3 s for a hit
DONGLE_BOARDS = ("cyton", "cyton_daisy")
"""Their USB dongle holds samples back for half a second, unless its latency timer is shortened."""


class HeadsetLink(NamedTuple):
    """How a headset is attached to the computer that publishes it. Empty for any other stream."""

    board: str = ""
    system: str = ""
    """That computer's `sys.platform`."""
    port: str = ""
    """The serial port without its folder, such as ttyUSB0 or COM3."""


def burst_cure(link: HeadsetLink) -> str:
    """What to do so that the samples come steadily."""
    if not link.board:
        return "Choose smaller chunks in its app. For a Cyton, see docs/headsets.md."
    if link.board not in DONGLE_BOARDS:
        return "Bring the headset nearer to its receiver, and switch off other wireless devices."
    # The port may come from the network, and goes into a command for the user to run.
    port = link.port if re.fullmatch(r"[A-Za-z0-9]{1,16}", link.port) else ""
    if link.system == "linux":
        return (
            "Set the dongle's latency timer to 1 ms: "
            f"echo 1 | sudo tee /sys/bus/usb-serial/devices/{port or 'ttyUSB0'}/latency_timer"
        )
    if link.system == "win32":
        return (
            f"In Device Manager, open Ports > {port or 'USB Serial Port'} > Port Settings > "
            "Advanced, set the Latency Timer to 1, and plug the dongle in again."
        )
    return (
        "BrainFlow sets the dongle's latency timer when it connects: plug the dongle in again, "
        "and give its /dev/cu.usbserial port."
    )


def burst_warning(name: str, chunk_seconds: float, link: HeadsetLink) -> str | None:
    """A warning with its cure if chunks of this length are too long to play with, or else None."""
    if chunk_seconds < PLAYABLE_CHUNK_SECONDS:
        return None
    return (
        f"'{name}' sends its samples {chunk_seconds:.1f} s at a time. That can be recorded, "
        f"but is too late for play. {burst_cure(link)}"
    )
