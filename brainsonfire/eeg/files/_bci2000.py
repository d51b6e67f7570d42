"""What a BCI2000 header says of its channels, which MNE's reader leaves unread."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from brainsonfire._base import unit_in_microvolts

_HEADER_BYTES = 2**20  # its parameters take some tens of kilobytes


def apply_bci2000_header(raw: Any, path: Path) -> list[str]:
    """Name and scale the channels of `raw`, if the file is BCI2000's. Returns remarks."""
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES).decode("latin-1")
    if "HeaderLen=" not in header.partition("\n")[0]:
        return []
    numbered = [name for name in raw.ch_names if re.fullmatch(r"EEG\d+", name)]
    gains, offsets = _list(header, "SourceChGain"), _list(header, "SourceChOffset")
    if len(gains) == len(offsets) == len(numbered):
        volts = np.array([[_microvolts(gain) * 1e-6] for gain in gains])
        zero = np.array([[float(offset)] for offset in offsets])
        raw.apply_function(
            lambda counts: (counts - zero) * volts, numbered, channel_wise=False, verbose="error"
        )
    if len(set(names := _list(header, "ChannelNames"))) == len(numbered):
        raw.rename_channels(dict(zip(numbered, names)), verbose="error")
    return ["Of BCI2000's states, only StimulusCode is read. Give other events with --events."]


def _list(header: str, parameter: str) -> list[str]:
    """A list's values: its line gives their number first, and defaults after them."""
    match = re.search(rf" {parameter}= +(\d+) ([^\r\n]*)", header)
    return match[2].split()[: int(match[1])] if match else []


def _microvolts(gain: str) -> float:
    """A gain is in microvolts unless it has a unit, as in `0.1muV`."""
    number = gain.rstrip("munV")
    return float(number) * (unit_in_microvolts(gain[len(number) :].replace("mu", "u")) or 1.0)
