"""The latency timer of a Cyton's USB dongle, read from the system without opening the port."""

import os
import sys
from contextlib import suppress
from pathlib import Path

from brainsonfire.eeg.lsl import HeadsetLink

_LINUX_PORTS = Path("/sys/bus/usb-serial/devices")
_WINDOWS_PORTS = r"SYSTEM\CurrentControlSet\Enum\FTDIBUS"


def headset_link(board: str, serial_port: str) -> HeadsetLink:
    """Describe a board on this computer. A link such as /dev/serial/by-id/... is followed."""
    port = os.path.realpath(serial_port) if serial_port.startswith("/") else serial_port
    return HeadsetLink(board, sys.platform, port.replace("\\", "/").rpartition("/")[2])


def latency_timer_ms(port: str) -> int | None:
    """The timer of a port such as ttyUSB0 or COM3, or None where the system does not tell."""
    with suppress(OSError, ValueError):
        return int((_LINUX_PORTS / port / "latency_timer").read_text(encoding="ascii"))
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, _WINDOWS_PORTS) as ports:
            for index in range(winreg.QueryInfoKey(ports)[0]):
                path = rf"{winreg.EnumKey(ports, index)}\0000\Device Parameters"
                with suppress(OSError), winreg.OpenKey(ports, path) as device:
                    if winreg.QueryValueEx(device, "PortName")[0] == port.upper():
                        return int(winreg.QueryValueEx(device, "LatencyTimer")[0])
    return None
