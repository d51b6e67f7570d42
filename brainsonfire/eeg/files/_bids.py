"""BIDS data sets: the recordings in a folder, and the files that describe each."""

import csv
import json
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from brainsonfire._base import Say, read_text
from brainsonfire.config import EegSettings
from brainsonfire.eeg import Channel, Role, indices, standard_name
from brainsonfire.eeg.files._filters import bids_channel_filters, with_filters, with_sidecar_filters
from brainsonfire.eeg.files._gaps import without_channels
from brainsonfire.eeg.files._marks import RecordingFile
from brainsonfire.errors import BofError

_RECORDING = re.compile(r"(sub-[^_]+)(_.+)?_eeg")
_COMPANIONS = (".json", ".eeg", ".vmrk", ".fdt")  # they share a recording's name
_EEG_FOLDERS = (".", "eeg", "ses-*/eeg", "sub-*/eeg", "sub-*/ses-*/eeg")
_ROLES = {
    "EOG": Role.EOG,
    "HEOG": Role.EOG,
    "VEOG": Role.EOG,
    "EMG": Role.EMG,
    "TRIG": Role.TRIGGER,
}
_EMPTY = ("", "n/a", "na", "nan", "-")


def recordings_in(paths: Sequence[Path], say: Say) -> list[Path]:
    """The paths, with each BIDS folder replaced by its recordings, which must be one person's."""
    found = [file for path in paths for file in _in_folder(path) or [path]]
    subjects = sorted({match[1] for path in found if (match := _RECORDING.fullmatch(path.stem))})
    if len(subjects) > 1:
        whose = f"These recordings are of {len(subjects)} subjects ({', '.join(subjects[:6])})"
        if chosen := [path for path in found if path not in paths]:
            folder = next((p for p in chosen[0].parents if p.name in subjects), chosen[0])
            raise BofError(
                f"{whose}, and a session is one person's. Import each subject into a session of "
                f"its own, beginning with {folder}."
            )
        say(f"{whose}. They all go into one session, which is trained as one person.")
    days = {part for path in found for part in path.stem.split("_") if part.startswith("ses-")}
    if len(days) > 1:
        say(
            f"{', '.join(sorted(days))} go into one session. To keep them apart, import each alone."
        )
    return found


def _in_folder(folder: Path) -> list[Path]:
    files = [
        file
        for place in (_EEG_FOLDERS if folder.is_dir() else ())
        for file in folder.glob(f"{place}/sub-*_eeg.*")
        if _RECORDING.fullmatch(file.stem) and file.suffix.lower() not in _COMPANIONS
    ]
    # So that run-2 comes before run-10.
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(9), file.name))


def _sidecars(recording: Path, ending: str) -> list[Path]:
    """The files such as `eeg.json` that apply to a recording, from the most general to its own.

    By BIDS's inheritance principle, a file applies if it lies beside the recording or further up
    in the data set, and its name has no part (such as `run-2`) that the recording's lacks.
    """
    if not _RECORDING.fullmatch(recording.stem):
        return []
    found: list[Path] = []
    # Not `resolve`, since DataLad's recordings are links to files elsewhere.
    for folder in Path(os.path.normpath(recording.absolute())).parents:
        fitting = [
            file
            for file in sorted(folder.glob(f"*{ending}"))
            if file.name.split("_")[-1] == ending and _entities(file) <= _entities(recording)
        ]
        found = sorted(fitting, key=lambda file: len(_entities(file))) + found
        is_inner = re.fullmatch(r"eeg|(sub|ses)-.+", folder.name)
        if not is_inner or (folder / "dataset_description.json").exists():
            break
    return found


def _entities(file: Path) -> set[str]:
    """The parts of a name before its last, such as `task-drum`. `run-01` is the same as `run-1`."""
    return {re.sub(r"^run-0+(?=\d)", "run-", part) for part in file.name.split("_")[:-1]}


def _nearest_table(recording: Path, ending: str) -> Path | None:
    """The one table that applies. Unlike JSON files, tables are never merged."""
    if not (tables := _sidecars(recording, ending)):
        return None
    *others, nearest = tables
    for other in others:
        if other.parent == nearest.parent and not _entities(other) < _entities(nearest):
            raise BofError(
                f"Both {other.name} and {nearest.name} apply to it, and BIDS allows only one in a "
                "folder. Rename or remove one."
            )
    return nearest


def _inherited_fields(recording: Path, remarks: list[str]) -> dict[str, Any]:
    """The fields of every eeg.json that applies. A nearer file overrides them one by one."""
    fields: dict[str, Any] = {}
    for file in _sidecars(recording, "eeg.json"):
        try:
            stated = json.loads(read_text(file))
        except ValueError:
            stated = None
        if isinstance(stated, dict):
            fields |= stated
        else:
            remarks.append(
                f"{file.name} is not a JSON object, so what it says of filters is not used."
            )
    return fields


def with_sidecars(file: RecordingFile, path: Path, settings: EegSettings) -> RecordingFile:
    """Apply a recording's channels.tsv and eeg.json, and note its events.tsv."""
    remarks = list(file.remarks)
    if fields := _inherited_fields(path, remarks):
        file = file._replace(recording=with_sidecar_filters(file.recording, fields))
        remarks += _on_timing(fields, file.recording.sfreq)
    file = file._replace(remarks=remarks, events_table=_nearest_table(path, "events.tsv"))
    table = _nearest_table(path, "channels.tsv")
    return _with_channels_table(file, table, settings) if table else file


def _with_channels_table(file: RecordingFile, table: Path, settings: EegSettings) -> RecordingFile:
    rows = {_key(row.get("name", "")): row for row in _rows(table) if any(row.values())}
    channels, remarks, bad = list(file.recording.channels), list(file.remarks), []
    filters = [bids_channel_filters(rows.get(_key(channel.label), {})) for channel in channels]
    insisted, retyped = set(map(_key, settings.include)), []
    for column, channel in enumerate(channels):
        row = rows.pop(_key(channel.label), {})
        status, kind = row.get("status", ""), row.get("type", "").upper()
        if status.lower() == "bad":
            bad.append(channel.label)
        elif status.lower() not in ("good", *_EMPTY):
            remarks.append(f"{channel.label}'s status '{status:.30}' is taken as good, not as bad.")
        if (role := _role(channel, kind)) != channel.role and _key(channel.label) not in insisted:
            channels[column] = channel._replace(role=role)
            retyped.append(f"{channel.label} ({kind})")
    if not indices(channels, Role.EEG):
        raise BofError(
            f"{table.name} gives no channel the type EEG. Correct it, or set eeg.include."
        )
    if retyped:
        remarks.append(f"Not EEG, as channels.tsv says: {', '.join(retyped)}.")
    if rows:
        names = ", ".join(row.get("name") or "(no name)" for row in rows.values())
        remarks.append(
            f"channels.tsv has rows for channels that the recording lacks, which are not used: "
            f"{names:.200}. If the recording's own names are wrong, see eeg.rename."
        )
    file = file._replace(
        recording=with_filters(replace(file.recording, channels=tuple(channels)), filters),
        remarks=remarks,
    )
    return without_channels(file, bad, "channels.tsv marks them bad")


def _on_timing(stated: dict[str, Any], sfreq: float) -> list[str]:
    """Remarks on the cuts and the rate that eeg.json states."""
    remarks = []
    if (kind := stated.get("RecordingType")) in ("epoched", "discontinuous"):
        remarks.append(f"eeg.json calls it {kind}. Only cuts that are marked become breaks.")
    with suppress(ValueError, TypeError):  # a rate such as "n/a"
        if abs((rate := float(stated.get("SamplingFrequency", sfreq))) - sfreq) >= 1:
            remarks.append(f"eeg.json's rate of {rate:g} Hz is not used, but the recording's own.")
    return remarks


def _key(name: str) -> str:
    return standard_name(name) or name.strip().casefold()


def _role(channel: Channel, kind: str) -> Role:
    """The type decides, unless the label has already shown that the channel is no EEG."""
    if kind.lower() in ("eeg", *_EMPTY) or channel.role not in (Role.EEG, Role.OTHER):
        return channel.role
    return _ROLES.get(kind, Role.OTHER)


def _rows(table: Path) -> list[dict[str, str]]:
    """The rows of a channels.tsv, by column. A spreadsheet may have changed its delimiter."""
    lines = read_text(table).split("\n")
    for delimiter in "\t;,|":
        rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=delimiter)]
        for at, row in enumerate(rows):
            header = [cell.lower().replace(" ", "_") for cell in row]
            if "name" in header and len(header) > 1:
                body = [cells for cells in rows[at + 1 :] if cells != row]
                return [dict(zip(header, cells)) for cells in body]
    raise BofError(f"{table.name} needs a header row with the columns name and type, between tabs.")
