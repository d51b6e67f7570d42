"""Loading liblsl, set to keep discovery on this machine, and reading its clock."""

import configparser
import os
import re
import zlib
from functools import cache
from pathlib import Path
from typing import Any

from brainsonfire._base import now, on_this_system, read_text, replace_file, user_folder
from brainsonfire.config import EegSettings
from brainsonfire.errors import BofError

LSL_ERRORS = (RuntimeError, TimeoutError)
"""What pylsl raises when a stream is lost or does not answer."""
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


_LABORATORY_FILES = ("lsl_api.cfg", "~/lsl_api/lsl_api.cfg", "/etc/lsl_api/lsl_api.cfg")


def liblsl(settings: EegSettings) -> Any:
    """The pylsl module. liblsl reads its configuration once, so the first call decides it."""
    pylsl = _import()
    if not os.environ.get("LSLAPICFG"):
        content = configuration(settings)
        try:
            pylsl.set_config_content(content)
        except NotImplementedError:  # before 1.17.7, liblsl reads only files
            path = user_folder() / f"lsl-{zlib.crc32(content.encode()):08x}.cfg"
            replace_file(path, content.encode())
            os.environ["LSLAPICFG"] = str(path)
    return pylsl


def configuration(settings: EegSettings) -> str:
    """The text of liblsl's configuration: our defaults, overridden by the laboratory's file.

    That file, lsl_api.cfg, is looked for in the places where liblsl itself would look.
    """
    ours, theirs = _parsed(LOOPBACK_CONFIG), _parsed("")
    for path in (Path(name).expanduser() for name in reversed(_LABORATORY_FILES)):
        try:
            theirs = _parsed(read_text(path)) if path.is_file() else theirs
        except configparser.Error as error:  # liblsl would fall back to multicast, without a word
            raise BofError(
                f"{path} is no valid LSL configuration: {str(error).splitlines()[0]}"
            ) from error
    if settings.network or "multicast" in theirs:
        del ours["multicast"]
    peers = ["127.0.0.1", *(settings.peers if settings.network else [])]
    peers += re.findall(r"[\w.:-]+", theirs.get("lab", {}).get("KnownPeers", ""))
    for section, values in theirs.items():
        ours.setdefault(section, {}).update(values)
    ours["lab"]["KnownPeers"] = "{" + ", ".join(dict.fromkeys(peers)) + "}"
    return "".join(
        f"[{section}]\n" + "".join(f"{key} = {value}\n" for key, value in values.items())
        for section, values in ours.items()
    )


def _parsed(text: str) -> dict[str, dict[str, str]]:
    parser = configparser.ConfigParser(
        interpolation=None, strict=False, inline_comment_prefixes=";"
    )
    parser.optionxform = str  # type: ignore[method-assign, assignment]
    parser.read_string("\n".join(map(str.strip, text.split("\n"))))
    return {section: dict(parser[section]) for section in parser.sections()}


@cache
def _import() -> Any:
    try:
        import pylsl
    except (ImportError, RuntimeError, OSError) as error:
        cure = on_this_system(
            linux="Install it, for instance with `conda install -c conda-forge liblsl`, and point "
            "PYLSL_LIB at liblsl.so.",
            windows="Install Microsoft's Visual C++ Redistributable and run `pip install "
            "--force-reinstall pylsl`, or point PYLSL_LIB at an lsl.dll.",
            macos="Install it with `brew install labstreaminglayer/tap/lsl`, or point PYLSL_LIB "
            "at a liblsl.dylib.",
        )
        raise BofError(f"The LSL library (liblsl) did not load. {cure}") from error
    return pylsl


def wall_minus_lsl() -> float:
    """Seconds to add to LSL's local clock to get the wall clock. They differ on some systems."""
    readings = [(now(), _import().local_clock(), now()) for _ in range(3)]
    before, lsl, after = min(readings, key=lambda reading: reading[2] - reading[0])
    return float((before + after) / 2 - lsl)
