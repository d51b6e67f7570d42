"""Opening a file with whichever of MNE's readers takes it."""

import io
import re
import shutil
import tempfile
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np

from brainsonfire._base import unit_in_microvolts
from brainsonfire.errors import BofError

Opener = Callable[[Path], Any]
"""A function that opens a file as MNE's `Raw`."""
# Warnings about things that play no part in decoding, or that are dealt with here.
_HARMLESS = re.compile(
    r"naming conventions|not unique|head radius|montage|position|coordinate|fiducial|digitiz"
    r"|meas(urement)?[ _]date|'boundary' events|preload|as misc|unit for|marker file|deprecat",
    re.IGNORECASE,
)

_HEADER_BYTES = 2**20  # its parameters take some tens of kilobytes


def open_raw(path: Path, opener: Opener | None = None) -> tuple[Any, list[str], bool]:
    """MNE's `Raw`, remarks on what MNE found odd, and whether it numbered channels of one name."""
    import mne

    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        try:
            with redirect_stdout(io.StringIO()):  # some readers print, which would spoil --json
                raw = (opener or _in_any_case)(path)
        except Exception as error:  # the readers raise whatever the damage leads to
            if explanation := _explanation(error, path):
                raise BofError(explanation) from error
            raise
    said = [" ".join(str(w.message).split()) for w in caught if w.category is RuntimeWarning]
    remarks = [f"MNE notes: {s:.200}" for s in dict.fromkeys(said) if not _HARMLESS.search(s)]
    if path.suffix.lower() == ".dat":
        remarks += apply_bci2000_header(raw, path)
    return raw, remarks, any("not unique" in words for words in said)


def _in_any_case(path: Path) -> Any:
    try:
        return _read(path, preload=path.is_dir())  # EGI's reader prints again at every read
    except Exception:
        if path.suffix == path.suffix.lower() or path.is_dir():
            raise
    with tempfile.TemporaryDirectory() as scratch:  # some readers insist on endings in lower case
        for file in path.parent.iterdir():
            if file.stem == path.stem and file.is_file():
                shutil.copy(file, Path(scratch, file.name.lower()))
        return _read(Path(scratch, path.name.lower()), preload=True)


def _read(path: Path, preload: bool = False) -> Any:
    import mne

    try:
        return mne.io.read_raw(path, preload=preload)
    except RuntimeError as error:
        # Where several formats share an ending, MNE lists their readers and hides why each failed.
        if not (readers := re.findall(r"mne\.io\.(read_raw_\w+) +\((.+)\)", str(error))):
            raise
    causes = []
    for reader, kind in readers:
        try:
            return getattr(mne.io, reader)(path, preload=True)  # BCI2000's reads in no other way
        except Exception as error:
            causes.append(f"As {kind}: {_explanation(error, path) or f'{error!s:.120}'}")
    raise BofError(f"It could not be read in any format with this ending. {' '.join(causes)}")


def _explanation(error: Exception, path: Path) -> str | None:
    """Cause and cure, for the failures that have one."""
    words = str(error)
    if isinstance(error, BofError):
        return words
    if re.search("number of trials|No raw data", words):
        return "It holds cut-out epochs or averages. Import the continuous recording."
    if "v7.3" in words:  # SciPy's answer, where pymatreader is not installed
        return (
            "It is in MATLAB's 7.3 format, which needs `pip install pymatreader`. "
            "Or save it from EEGLAB in an older format."
        )
    if package := re.search(r"(?:pip install |No module named ')([\w-]+)", words):
        return f"MNE's reader for this format needs `pip install {package[1]}`."
    if "Unsupported file type" in words or path.suffix.lower() == ".mat":
        return (
            "It is of no kind that is read: neither XDF, a headset's table, nor a format that "
            "`mne.io.read_raw` knows by its ending. Save it as EDF, BrainVision or FIF."
        )
    return None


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
