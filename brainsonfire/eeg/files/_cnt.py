"""The two unrelated formats that end in .cnt: Neuroscan's, and ANT Neuro's.

They are told apart by their first bytes. MNE would try both readers, and ANT's can crash the whole
program on a file that is not its own.
"""

import subprocess
import sys
from importlib.util import find_spec
from inspect import signature
from pathlib import Path
from typing import Any

import mne
import numpy as np

from brainsonfire.config import EegSettings
from brainsonfire.eeg.files._marks import RecordingFile
from brainsonfire.eeg.files._mne import read_with_mne
from brainsonfire.errors import BofError

_ANT_SIZE_BYTES = {b"RIFF": 4, b"RF64": 8}  # by the first bytes, the width of the size after them
_TRY_ANT = "import sys, mne; mne.io.read_raw_ant(sys.argv[1], preload=True)"
# Neuroscan's header has a fixed part, which states the number of channels, and a part for each.
_FIXED_BYTES, _CHANNEL_COUNT_AT, _CHANNEL_BYTES = 900, 370, 75
_SAMPLE_COUNT_AT, _EVENTS_AT = 864, 886
_PROBE_BYTES = 2**20  # of samples, by which their width is judged
_LOW_TO_HIGH_HALF = 10  # the low half of a 32-bit sample varies at least this much more


def read_cnt(path: Path, settings: EegSettings) -> RecordingFile:
    with path.open("rb") as file:
        is_ant = file.read(4) in _ANT_SIZE_BYTES
    return read_with_mne(path, settings, opener=_open_ant if is_ant else _open_neuroscan)


def _open_ant(path: Path) -> Any:
    if not find_spec("antio"):
        raise BofError("It is ANT Neuro's kind of CNT, which needs `pip install antio`.")
    with path.open("rb") as file:
        stated = int.from_bytes(file.read(_ANT_SIZE_BYTES[file.read(4)]), "little")
        is_cnt = file.read(4) == b"CNT "
    if not is_cnt or not 0 < stated <= path.stat().st_size:
        raise BofError("It is truncated, or was never closed. Export or copy it again.")
    # ANT's library crashes on some of its own files, such as those without a date of birth. So it
    # is tried in another process first. An ordinary exception is left for this one to explain.
    trial = subprocess.run(
        [sys.executable, "-P", "-c", _TRY_ANT, path], capture_output=True, check=False
    )
    if trial.returncode not in (0, 1):
        raise BofError("ANT's own reader, antio, crashes on it. Export it as BrainVision or EDF.")
    return mne.io.read_raw_ant(path, preload=True)


def _open_neuroscan(path: Path) -> Any:
    channels = int(np.fromfile(path, "<u2", 1, offset=_CHANNEL_COUNT_AT)[0])
    start = _FIXED_BYTES + _CHANNEL_BYTES * channels
    if _has_a_true_count(path, channels, start):
        return mne.io.read_raw_cnt(path)
    # The header's count of samples is often wrong, and then does not show how wide they are.
    if "recompute_n_samples" not in signature(mne.io.read_raw_cnt).parameters:
        raise BofError(
            "Its header miscounts the samples, which this MNE would misread. "
            "Run `pip install --upgrade mne`."
        )
    return mne.io.read_raw_cnt(
        path, data_format=_sample_type(path, start), recompute_n_samples=True
    )


def _has_a_true_count(path: Path, channels: int, start: int) -> bool:
    """Whether the stated number of samples, of 16 or 32 bits, fills the space before the events."""
    samples, events_at = (
        int(np.fromfile(path, "<u4", 1, offset=at)[0]) for at in (_SAMPLE_COUNT_AT, _EVENTS_AT)
    )
    data_bytes = events_at - start
    # The events' place does not tell in a file that has none, or one past what 32 bits can address.
    if data_bytes < 0 or path.stat().st_size >= 2**31:
        return True
    return samples * channels > 0 and data_bytes // (samples * channels) in (2, 4)


def _sample_type(path: Path, start: int) -> str:
    """Whether Neuroscan's samples have 16 or 32 bits, judged by those from byte `start` on."""
    # The first half at most, so that the table of events at the file's end is not included.
    pairs = min(_PROBE_BYTES, (path.stat().st_size - start) // 2) // 4
    low, high = np.fromfile(path, "<i2", 2 * pairs, offset=start).reshape(-1, 2).std(axis=0)
    return "int32" if low > _LOW_TO_HIGH_HALF * high else "int16"
