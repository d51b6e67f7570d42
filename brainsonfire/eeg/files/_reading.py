"""Choosing the reader for a file."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from brainsonfire.config import EegSettings
from brainsonfire.eeg.files._brainvision import beside, read_brainvision
from brainsonfire.eeg.files._edf import read_edf
from brainsonfire.eeg.files._headset import read_headset_table
from brainsonfire.eeg.files._marks import RecordingFile
from brainsonfire.eeg.files._mne import read_with_mne
from brainsonfire.eeg.files._xdf import read_xdf
from brainsonfire.errors import BofError

_READERS: dict[str, Callable[[Path, EegSettings], RecordingFile]] = {
    ".bdf": read_edf,
    ".edf": read_edf,
    ".xdf": read_xdf,
    ".vhdr": read_brainvision,
    ".set": read_with_mne,
    ".fif": read_with_mne,
    **dict.fromkeys((".txt", ".csv", ".tsv"), read_headset_table),
}
# Given a data or marker file, the header that belongs to it is read.
_HEADER_SUFFIXES = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".dat": ".vhdr", ".fdt": ".set"}


def read_recording(path: Path, settings: EegSettings) -> RecordingFile:
    """Read a recording in any supported format, which is chosen by the file's suffix."""
    suffix = ".fif" if path.name.lower().endswith(".fif.gz") else path.suffix.lower()
    if path.is_file() and suffix in _HEADER_SUFFIXES:
        suffix = _HEADER_SUFFIXES[suffix]
        path = beside(path, path.stem + suffix) or path.with_suffix(suffix)
    if not path.is_file():
        raise BofError(f"There is no file {path}.")
    if suffix not in _READERS:
        raise BofError(f"{path} is of no kind that is read: {', '.join(_READERS)}.")
    try:
        file = _READERS[suffix](path, settings)
    except BofError as error:
        raise BofError(f"{path}: {error}") from error
    except Exception as error:  # the readers raise whatever the damage leads to
        raise BofError(
            f"{path} is truncated, or a kind of {suffix} file that is not read: {error!s:.200}"
        ) from error
    return file._replace(recording=replace(file.recording, name=path.name))
