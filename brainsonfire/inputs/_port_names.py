"""Telling MIDI ports by name, although the system numbers them anew at every boot.

Linux ends a name with an address such as "20:0". On Windows, RtMidi ends it with the port's index,
and a device that was in another socket before gets "2- " in front. Any other number is the port's
own, as in "loopMIDI Port 1", and tells it from its neighbours.
"""

import re
import sys
from collections.abc import Collection, Sequence

from brainsonfire.errors import BofError

_ALSA_ADDRESS = re.compile(r" \d+:\d+$")
_WINDOWS_PREFIX = re.compile(r"^\d+- ")
_INDEX = re.compile(r" \d+$")


def are_indexed(ports: Sequence[str]) -> bool:
    """Whether each of these names ends with the port's index."""
    counts_up = all(port.endswith(f" {index}") for index, port in enumerate(ports))
    return bool(ports) and (sys.platform == "win32" or counts_up)


def without_index(port: str) -> str:
    return _INDEX.sub("", port)


def lasting_name(port: str, ports: Sequence[str] = ()) -> str:
    """A port's name without the system's numbers. `ports` are all that the system lists."""
    if _ALSA_ADDRESS.search(port):
        return _ALSA_ADDRESS.sub("", port).strip()
    if are_indexed(ports) or _WINDOWS_PREFIX.match(port):
        port = without_index(port)
    return _WINDOWS_PREFIX.sub("", port).strip()


def is_same_port(stored: str, name: str) -> bool:
    """Whether the settings' port is the one with this lasting name.

    The user may have copied it with the system's numbers. A number at its end may as well be the
    port's own, so only 0 is taken for an index: ports count themselves from 1.
    """
    spellings = stored, lasting_name(stored), stored.removesuffix(" 0")
    return name.lower() in [spelling.lower() for spelling in spellings]


def matching(ports: Sequence[str], wanted: str, taken: Collection[str] = ()) -> str | None:
    """The free port that best matches `wanted`. With no name, the first but for MIDI Through."""
    names = {port: lasting_name(port, ports) for port in ports if port not in taken}
    if not wanted:
        return next((port for port in names if "through" not in port.lower()), None)
    part = re.compile(re.escape(wanted) + r"(?!\d)" * wanted[-1].isdigit(), re.IGNORECASE)
    best_first = [
        *(port for port, name in names.items() if name.lower() == wanted.lower()),
        *(port for port in names if port == wanted),
        *(port for port, name in names.items() if is_same_port(wanted, name)),
        *(port for port in names if part.search(port)),
    ]
    return next(iter(best_first), None)


def name_among(port: str, ports: Sequence[str]) -> str:
    """The name by which `matching` finds this port: the lasting one, unless another shares it."""
    name = lasting_name(port, ports)
    return name if [lasting_name(other, ports) for other in ports].count(name) == 1 else port


def find_port(ports: Sequence[str], wanted: str, taken: Collection[str] = ()) -> str:
    """Like `matching`, but raises `BofError` if there is no such port."""
    if port := matching(ports, wanted, taken):
        return port
    named = f" named '{wanted}'" if wanted else ""
    free = [port for port in ports if port not in taken]
    raise BofError(
        f"No MIDI port{named} found (there is: {', '.join(free) or 'none'}). "
        "Plug the kit in and switch it on, or choose with --midi-port NAME."
    )
