"""The filters that files declare. Only the EEG's count: an EMG beside it has a band of its own."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from brainsonfire.eeg import Recording, Role, indices, stated_filters

_NUMBER = r"\d*\.?\d+"


def with_filters(recording: Recording, by_channel: Sequence[str]) -> Recording:
    """Add filters that are given for each channel as text, such as `HP:0.1Hz LP:75Hz`."""
    known = recording.processing
    texts = [by_channel[column] for column in indices(recording.channels, Role.EEG)]
    band = stated_filters([*texts, f"HP:{known.highpass_hz:f} LP:{known.lowpass_hz:f}"])
    update = {"highpass_hz": band.highpass_hz, "lowpass_hz": band.lowpass_hz}
    return replace(recording, processing=known.model_copy(update=update))


def brainvision_filters(comment: str, count: int) -> list[str]:
    """For each channel, its rows in Recorder's tables of hardware and software filters."""
    texts = [""] * count
    header: list[str] = []
    for line in comment.split("\n"):
        cells = re.split(r"\s{2,}|\t", line.strip())
        if cells[0] == "#":
            header = cells
        elif not cells[0].isdecimal():
            header = []
        elif 1 <= int(cells[0]) <= count:
            for title, cell in zip(header, cells):
                if column := re.match(r"(Low|High) Cutoff \[(s|Hz)\]", title):
                    kind = "HP" if column[1] == "Low" else "LP"
                    texts[int(cells[0]) - 1] += f" {kind}:{cell}{column[2]}"
    return texts


def bids_channel_filters(row: Mapping[str, str]) -> str:
    """The cut-offs in a row of channels.tsv. Early BIDS had the two the other way round."""
    low, high = (row.get(name, "").replace(",", ".") for name in ("low_cutoff", "high_cutoff"))
    low, high = (
        re.sub(r"(?i)[\d.]+e[-+]?\d+", lambda n: f"{float(n[0]):f}", c) for c in (low, high)
    )
    if re.fullmatch(_NUMBER, low) and re.fullmatch(_NUMBER, high) and float(high):
        low, high = sorted((low, high), key=float)
    return f"HP:{low} LP:{high}"


def with_sidecar_filters(recording: Recording, fields: Mapping[str, object]) -> Recording:
    """Add the filters in BIDS's `_eeg.json`, and name those whose band cannot be made out."""
    bands, unclear = [], []
    for name, details in _listed_filters(fields):
        if band := _band(name, details):
            bands.append(band)
        elif not re.search("notch|line", name, re.IGNORECASE):  # the decoder has a notch too
            unclear.append(f"{name} {details}".strip()[:80])
    recording = with_filters(recording, [" ".join(bands)] * len(recording.channels))
    processing = recording.processing.model_copy(update={"other_filters": tuple(unclear)})
    return replace(recording, processing=processing)


def _listed_filters(fields: Mapping[str, object]) -> Iterator[tuple[str, str]]:
    """Each filter's name and details. BIDS leaves the wording of both to the author."""
    for key in ("HardwareFilters", "SoftwareFilters"):
        listed = fields.get(key)
        if isinstance(listed, dict):
            yield from ((name, json.dumps(details)) for name, details in listed.items())
        elif listed and str(listed).lower() not in ("n/a", "none"):
            yield str(listed), ""


def _band(name: str, details: str) -> str:
    """As `HP:1 LP:40`, or empty if the words do not say."""
    if re.search(r"time[ _]?constant", details, re.IGNORECASE):
        return ""
    keyed = re.findall(rf'(?i)"[^"]*(?:cut|freq|hz)[^"]*": "?({_NUMBER})', details)
    hertz = sorted(keyed, key=float)
    kind = re.sub(r"[\W_]", "", name.lower())
    if len(hertz) == 1 and re.search("highpass|^hp", kind):
        return f"HP:{hertz[0]}"
    if len(hertz) == 1 and re.search("lowpass|^lp|antialias", kind):
        return f"LP:{hertz[0]}"
    if len(hertz) == 2 and "bandpass" in kind:
        return f"HP:{hertz[0]} LP:{hertz[1]}"
    return ""
