"""BrainVision. MNE reads the samples, by way of a header in which the usual mishaps are mended."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from brainsonfire._base import limits, read_text
from brainsonfire.config import EegSettings
from brainsonfire.eeg.files._filters import brainvision_filters, with_filters
from brainsonfire.eeg.files._marks import ANNOTATIONS, Mark, RecordingFile
from brainsonfire.eeg.files._mne import read_with_mne
from brainsonfire.errors import BofError

_CHANNEL = re.compile(r"^(Ch\d+=[^,\n]*,[^,\n]*,[^,\n]*)(?:,([^,\n]*))?", re.MULTILINE)
# A marker's position, length and channel. MNE drops the channel, which is 0 for all of them.
_BAD_ON_ONE = re.compile(r"(?im)^Mk\d+=(Bad[^,\n]*),([^,\n]*),(\d+),(\d+),([1-9]\d*).*$")
_MARKER = re.compile(r"(?m)^(Mk\d+=[^,\n]*,)(.*?)(?=,\s*\d+\s*,\s*\d*\s*(,|$))")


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


def _as_binary(text: str, data: Path, binary: Path) -> str:
    """Copy Analyzer's text export, of which MNE reads few kinds. Returns the copy's header."""
    stated = {key.lower(): value.strip() for key, value in re.findall(r"(?m)^(\w+)=(.*)", text)}
    lines = read_text(data, limits.TABLE_BYTES).split("\n")[int(stated.get("skiplines", 0)) :]
    comma = "." if stated.get("decimalsymbol") == "," else " "
    rows = [line.replace(",", comma).replace(";", " ").split() for line in lines if line.strip()]
    values = np.array([row[int(stated.get("skipcolumns", 0)) :] for row in rows], "<f4")
    by_channel = stated.get("dataorientation", "").upper() == "VECTORIZED"
    (values.T if by_channel else values).tofile(binary)
    text = re.sub(r"(?im)^DataOrientation=.*\n", "", text)
    text = re.sub(r"(?im)^DataFormat=.*", "DataFormat=BINARY\nDataOrientation=MULTIPLEXED", text)
    return re.sub(r"(?i)\[ASCII Infos\]", "[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32", text)


def read_brainvision(path: Path, settings: EegSettings) -> RecordingFile:
    text, _, comment = _in_utf8(path).partition("[Comment]")
    remarks: list[str] = []
    if not (data := _linked_file(path, text, "DataFile", remarks)):
        raise BofError(" ".join(remarks) or "It is no BrainVision header: it names no data file.")
    markers = _linked_file(path, text, "MarkerFile", remarks)
    listed = text.partition("[Channel Infos]")[2].partition("\n[")[0]
    units = [match[2] or "uV" for match in _CHANNEL.finditer(listed)]
    text = text.replace(listed, _CHANNEL.sub(r"\1,V", listed))  # so that MNE leaves the numbers be
    marker_text = _in_utf8(markers) if markers else "[Marker Infos]\n"
    # A comma in a marker's words should have been written as \1.
    marker_text = _MARKER.sub(lambda m: m[1] + m[2].replace(",", r"\1"), marker_text)
    with tempfile.TemporaryDirectory() as scratch:
        header, own_markers = Path(scratch, "eeg.vhdr"), Path(scratch, "eeg.vmrk")
        own_markers.write_text(_BAD_ON_ONE.sub("", marker_text), "utf-8")
        if re.search(r"(?im)^DataFormat=ASCII", text):
            text = _as_binary(text, data, binary := Path(scratch, "eeg.eeg"))
            data = binary
        files = f"DataFile={data.resolve()}\nMarkerFile={own_markers.name}\n"
        text = re.sub(r"(?im)^(Data|Marker)File=.*\n", "", text)
        text = text.replace("Codepage=UTF-8\n", f"Codepage=UTF-8\n{files}", 1)
        header.write_text(text, "utf-8")
        file = read_with_mne(header, settings, units)
        if data.parent == header.parent:  # the binary copy goes with the scratch folder
            samples = file.recording.read(0, file.recording.n_samples)
            file = file._replace(recording=replace(file.recording, read=lambda a, b: samples[a:b]))
    sfreq, channels = file.recording.sfreq, file.recording.channels
    filters = brainvision_filters(comment, len(channels))
    file = file._replace(recording=with_filters(file.recording, filters))
    marks = list(file.marks[ANNOTATIONS])
    for kind, words, position, length, number in _BAD_ON_ONE.findall(marker_text):
        labels = tuple(channel.label for channel in channels[int(number) - 1 : int(number)])
        time, duration = (int(position) - 1) / sfreq, int(length) / sfreq
        marks.append(Mark(time, duration, f"{kind}/{words}", channels=labels))
    return file._replace(marks=file.marks | {ANNOTATIONS: marks}, remarks=remarks + file.remarks)
