"""Loading liblsl, set to keep discovery on this machine, and reading its clock."""

import os
from functools import cache
from typing import Any

from brainsonfire._base import now
from brainsonfire.config import EegSettings
from brainsonfire.errors import BofError

LOOPBACK_CONFIG = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
MachineAddresses = {127.0.0.1}
Interfaces = {127.0.0.1}
[lab]
KnownPeers = {127.0.0.1}
[tuning]
MulticastMinRTT = 0.05
UnicastMinRTT = 0.1
[log]
level = -2
"""


def liblsl(settings: EegSettings) -> Any:
    """The pylsl module. liblsl reads its configuration once, so the first call decides it."""
    pylsl = _import()
    if not os.environ.get("LSLAPICFG"):  # a laboratory's own file wins
        peers = ", ".join(["127.0.0.1", *settings.peers])
        network = f"[ports]\nIPv6 = disable\n[lab]\nKnownPeers = {{{peers}}}\n[log]\nlevel = -2\n"
        pylsl.set_config_content(network if settings.network else LOOPBACK_CONFIG)
    return pylsl


@cache
def _import() -> Any:
    try:
        import pylsl
    except (ImportError, RuntimeError, OSError) as error:
        raise BofError(
            "The LSL library (liblsl) did not load. Install it, for instance with "
            "`conda install -c conda-forge liblsl`, and point PYLSL_LIB at it."
        ) from error
    return pylsl


def wall_minus_lsl() -> float:
    """Seconds to add to LSL's local clock to get the wall clock. They differ on some systems."""
    readings = [(now(), _import().local_clock(), now()) for _ in range(3)]
    before, lsl, after = min(readings, key=lambda reading: reading[2] - reading[0])
    return float((before + after) / 2 - lsl)
