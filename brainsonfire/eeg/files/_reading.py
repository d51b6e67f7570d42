"""Choosing the reader for a file."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from brainsonfire.config import EegSettings
from brainsonfire.eeg.files._marks import RecordingFile
from brainsonfire.eeg.files._mne import MNE_FORMATS, read_with_mne
from brainsonfire.eeg.files._xdf import read_xdf
from brainsonfire.errors import BofError

_COMPANIONS = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set"}


def read_recording(path: Path, settings: EegSettings) -> RecordingFile:
    suffix = ".fif" if path.name.lower().endswith(".fif.gz") else path.suffix.lower()
    if suffix in _COMPANIONS:
        path, suffix = path.with_suffix(_COMPANIONS[suffix]), _COMPANIONS[suffix]
    if not path.is_file():
        raise BofError(f"There is no file {path}.")
    if suffix != ".xdf" and suffix not in MNE_FORMATS:
        raise BofError(f"{path} is no .bdf, .edf, .xdf, .vhdr, .set or .fif file.")
    try:
        file = (
            read_xdf(path, settings) if suffix == ".xdf" else read_with_mne(path, suffix, settings)
        )
    except BofError as error:
        raise BofError(f"{path}: {error}") from error
    except Exception as error:  # the readers raise whatever the damage leads to
        raise BofError(f"{path} is truncated or corrupt: {error!s:.200}") from error
    return file._replace(recording=replace(file.recording, name=path.name))
