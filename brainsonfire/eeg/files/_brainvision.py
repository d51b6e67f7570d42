"""BrainVision. MNE reads the samples, by way of a header in which the usual mishaps are mended."""

import re
import tempfile
from pathlib import Path

from brainsonfire._base import read_text
from brainsonfire.config import EegSettings
from brainsonfire.eeg.files._marks import RecordingFile
from brainsonfire.eeg.files._mne import read_with_mne
from brainsonfire.errors import BofError

_CHANNEL = re.compile(r"^(Ch\d+=[^,\n]*,[^,\n]*,[^,\n]*)(?:,([^,\n]*))?", re.MULTILINE)


def beside(path: Path, name: str) -> Path | None:
    """The file of that name in the same folder, whatever its letter case."""
    alike = (file for file in path.parent.iterdir() if file.name.lower() == name.lower())
    return path.parent / name if (path.parent / name).is_file() else next(alike, None)


def _in_utf8(path: Path) -> str:
    text = re.sub(r"(?im)^Codepage=.*\n", "", read_text(path))
    return re.sub(r"(?im)^\[Common Infos\].*\n", "[Common Infos]\nCodepage=UTF-8\n", text)


def _linked_file(header: Path, text: str, key: str, remarks: list[str]) -> Path | None:
    """Find the data or marker file that the header names under `key`.

    A file with the header's own name is preferred, because people rename all three files and leave
    the old names inside the header.
    """
    if not (match := re.search(rf"(?im)^{key}=(.+)$", text)):
        return None
    named = re.split(r"[\\/]", match[1].strip())[-1].replace("$b", header.stem)
    found = beside(header, header.stem + Path(named).suffix) or beside(header, named)
    if not found:
        remarks.append(f"{named}, which its header names, is not beside it.")
    elif found.name.lower() != named.lower():
        remarks.append(f"Its header names {named}; {found.name} is read in its place.")
    return found


def read_brainvision(path: Path, settings: EegSettings) -> RecordingFile:
    text, remarks = _in_utf8(path).partition("[Comment]")[0], list[str]()
    if not (data := _linked_file(path, text, "DataFile", remarks)):
        raise BofError(" ".join(remarks) or "It is no BrainVision header: it names no data file.")
    markers = _linked_file(path, text, "MarkerFile", remarks)
    listed = text.partition("[Channel Infos]")[2].partition("\n[")[0]
    units = [match[2] or "uV" for match in _CHANNEL.finditer(listed)]
    text = text.replace(listed, _CHANNEL.sub(r"\1,V", listed))  # so that MNE leaves the numbers be
    with tempfile.TemporaryDirectory() as scratch:
        header, own_markers = Path(scratch, "eeg.vhdr"), Path(scratch, "eeg.vmrk")
        own_markers.write_text(_in_utf8(markers) if markers else "[Marker Infos]\n", "utf-8")
        files = f"DataFile={data.resolve()}\nMarkerFile={own_markers.name}\n"
        text = re.sub(r"(?im)^(Data|Marker)File=.*\n", "", text)
        header.write_text(text.replace("Codepage=UTF-8\n", f"Codepage=UTF-8\n{files}", 1), "utf-8")
        file = read_with_mne(header, settings, units)
    return file._replace(remarks=remarks + file.remarks)
