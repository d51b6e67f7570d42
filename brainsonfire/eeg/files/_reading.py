"""Choosing the reader for a file."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from pkgutil import resolve_name

from brainsonfire.config import EegSettings
from brainsonfire.eeg.files._bids import recordings_in, with_sidecars
from brainsonfire.eeg.files._brainvision import beside
from brainsonfire.eeg.files._gaps import with_blanks, with_gaps
from brainsonfire.eeg.files._marks import RecordingFile
from brainsonfire.errors import BofError

# For each ending, the module in this package and its reader. Any other ending is left to MNE.
_READERS = {
    ".bdf": "_edf:read_edf",
    ".cnt": "_cnt:read_cnt",
    ".csv": "_headset:read_headset_table",
    ".edf": "_edf:read_edf",
    ".tsv": "_headset:read_headset_table",
    ".txt": "_headset:read_headset_table",
    ".vhdr": "_brainvision:read_brainvision",
    ".xdf": "_xdf:read_xdf",
}
# Given a data or marker file, the header that belongs to it is read.
_HEADER_SUFFIXES = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".dat": ".vhdr", ".fdt": ".set"}


def read_recording(path: Path, settings: EegSettings) -> RecordingFile:
    """Read a recording in any supported format, which is chosen by the file's suffix."""
    path = _main_file(path)
    suffix = path.suffix.lower()
    reader = _reader_for(suffix)
    try:
        file = with_gaps(with_sidecars(reader(path, settings), path, settings))
        if not file.knows_its_losses:
            file = with_blanks(file)
    except BofError as error:
        raise BofError(f"{path}: {error}{_missing_header(path)}") from error
    except Exception as error:  # the readers raise whatever the damage leads to
        what = "folder" if path.is_dir() else "file"
        raise BofError(
            f"{path} is truncated, or a kind of {suffix} {what} that is not read: {error!s:.200}"
            f"{_missing_header(path)}"
        ) from error
    return file._replace(recording=replace(file.recording, name=path.name))


def _reader_for(suffix: str) -> Callable[[Path, EegSettings], RecordingFile]:
    return resolve_name(f"{__package__}.{_READERS.get(suffix, '_mne:read_with_mne')}")


def _main_file(path: Path) -> Path:
    """What to give the reader: the header of a data file, or a BIDS folder's only recording."""
    if path.is_symlink() and not path.exists():
        raise BofError(
            f"{path} is a link to a file that is not there. In a DataLad data set, "
            "`datalad get` fetches it."
        )
    if not path.exists():
        raise BofError(f"There is no file {path}.")
    if not path.is_dir():
        header = _HEADER_SUFFIXES.get(path.suffix.lower())
        return (beside(path, path.stem + header) if header else None) or path
    first, *others = recordings_in([path], say=lambda _: None)
    if others:
        raise BofError(f"{path} is a folder of several recordings. Give one, such as {first}.")
    if first == path and not path.suffix:  # some formats are folders, such as EGI's .mff
        raise BofError(
            f"{path} is a folder, and no BIDS data set with EEG (sub-*/eeg/*_eeg.*). "
            f"Give the recordings in it, as in {path / '*.edf'}."
        )
    return first


def _missing_header(path: Path) -> str:
    if header := _HEADER_SUFFIXES.get(path.suffix.lower()):
        return f" If it belongs to a header, there is no file {path.with_suffix(header)}."
    return ""
