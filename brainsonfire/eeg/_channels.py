"""From the labels that a source sends to what each channel is."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats, counted, limits
from brainsonfire.config import EegSettings
from brainsonfire.eeg._caps import (
    BIOSEMI_LABELS,
    UNICORN_CHANNELS,
    UNICORN_PLACES,
    are_biosemi_labels,
    biosemi_names,
)
from brainsonfire.eeg._size import scales_of
from brainsonfire.errors import BofError

# The rows of the 10-5 system, from front to back.
_ROWS = "N|FP|AFP|AF|AFF|F|FFC|FFT|FC|FT|FCC|FTT|C|T|CCP|TTP|CP|TP|CPP|TPP|P|PPO|PO|POO|O|OI|I"
_TEN_FIVE = re.compile(rf"({_ROWS})(Z|10|[1-9])(H?)")
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
# What programs put around an electrode's name. Of Biosemi's boxes, only the first is used.
_PADDING = re.compile(r"^EEG[\s_:.-]+(?=[A-Z])|\s*\(EEG\)$|(?<=[\dZ])[AM][12]$|_BOX1$|^1-(?=[A-Z])")
# A reference after the name, as in C3-REF or C3-A2.
_REFERENCE = re.compile(
    r"[\s_:/(-]+(REF\w*|LE|RE|AVG|AVE|AV|AR|CAR|[LR]M|LINKED.*|(EAR|MAST)\w*|CMS|[AM][12][\W\dAM]*)\d?\)?$"
)
_PAIR = re.compile(r"(\w+?)\s*[_:/-]\s*(\w+)")
_TRIGGER = re.compile(r"TRIG|STATUS|STI[M\s\d]|MARKER|EVENT")
_NOT_BRAIN = re.compile(
    r"^EX\d|^[AM][12]$|AUX|ECG|EKG|GSR|ERG|RESP|PLET|TEMP|ACC|GYRO|BATT|COUNT|TIME|INTERP|VALID|PPG"
)
# In public Biosemi recordings, an empty socket reads about -259 mV, the end of the range.
_EMPTY_SOCKET_MICROVOLTS = 250_000


class Role(StrEnum):
    """What a channel measures."""

    EEG = "eeg"
    EOG = "eog"
    EMG_LEFT = "emg-left"
    EMG_RIGHT = "emg-right"
    EMG = "emg"
    """A muscle whose side is not known."""
    TRIGGER = "trigger"
    OTHER = "other"


class Channel(NamedTuple):
    """One channel of a recording or a stream."""

    label: str
    """The label exactly as the source sent it."""
    name: str
    """The 10-20 name if there is one, and otherwise the label. No two channels share a name."""
    role: Role
    microvolts: float = 1.0
    """Multiply the channel's samples by this to get microvolts."""


class Declared(NamedTuple):
    """What a source says of one channel."""

    label: str
    unit: str = ""
    kind: str = ""


def indices(channels: Sequence[Channel], *roles: Role) -> list[int]:
    """The columns of the channels that have one of these roles."""
    return [index for index, channel in enumerate(channels) if channel.role in roles]


def names(channels: Sequence[Channel], *roles: Role) -> list[str]:
    """The names of the channels that have one of these roles."""
    return [channel.name for channel in channels if channel.role in roles]


def check_size(sfreq: float, channels: int, source: str) -> None:
    """Raise `BofError` if the sampling rate or the number of channels is outside the limits."""
    if not limits.MIN_RATE_HZ * 0.99 <= sfreq <= limits.MAX_RATE_HZ * 1.01:
        raise BofError(
            f"{source} is sampled at {sfreq:g} Hz; "
            f"EEG must be between {limits.MIN_RATE_HZ} and {limits.MAX_RATE_HZ} Hz."
        )
    if channels > limits.CHANNELS:
        raise BofError(f"{source} has {channels} channels, and the limit is {limits.CHANNELS}.")


def label_key(label: str) -> str:
    """A label without its case, padding or reference: `EEG C3-REF` and `c3..` are both C3."""
    key = _REFERENCE.sub("", _PADDING.sub("", label.upper().strip(" .\0\t")))
    return re.sub(r"^EXG(?=\d)", "EX", key)


def is_biosemi(channels: Sequence[Channel]) -> bool:
    """By its cap's labels, or by its EX sockets where the cap has been given 10-20 names."""
    keys = {label_key(channel.label) for channel in channels}
    return are_biosemi_labels(keys) or {"EX1", "EX8"} <= keys


def declared_channel(field: Callable[[str], str]) -> Declared:
    """Read one `channel` element of an LSL stream's description. `field` looks up a child."""
    unit, factor = field("unit"), field("scaling_factor").strip()
    unit = f"{factor} {unit or 'uV'}" if factor not in ("", "1") else unit
    return Declared(field("label") or field("name"), unit, field("type"))


def standard_name(label: str) -> str | None:
    """The 10-20 spelling, or None for a label that is not a place on the scalp."""
    key = label_key(label)
    if re.fullmatch(r"[A-H]\d+_(128|256)", key):
        return key
    match = _TEN_FIVE.fullmatch(_OLD_NAMES.get(key, key))
    return match[1].replace("FP", "Fp") + (match[2] + match[3]).lower() if match else None


def describe_channels(
    declared: Sequence[Declared], samples: Floats, settings: EegSettings, live: bool = False
) -> tuple[tuple[Channel, ...], list[str]]:
    """Work out each channel's name, role and unit. Also returns remarks for the user.

    `samples` is a piece of the signal, as (samples, channels). Its amplitude checks the declared
    unit, or decides the unit if none is declared.
    """
    labels = [entry.label.strip() or f"Ch{number}" for number, entry in enumerate(declared, 1)]
    keys = [label_key(label) for label in labels]
    remarks: list[str] = []
    places = _biosemi_places(keys, settings, remarks) or _named_places(keys)
    if _is_unicorn(declared):
        remarks.append("These are a Unicorn's 17 channels, of which the first 8 are EEG.")
        declared = [e._replace(kind="EEG" if n < 8 else "MISC") for n, e in enumerate(declared)]
        if not set(keys) & set(map(label_key, settings.rename)):
            places |= zip(keys, UNICORN_PLACES)
    elif unnamed := sum(not entry.label.strip() for entry in declared):
        remarks.append(
            f"Ch1, Ch2... stand for {counted(unnamed, 'channel')} with no name (see eeg.rename)."
        )
    for label, name in settings.rename.items():
        places[label_key(label)] = standard_name(name) or name
    # Where other channels have 10-20 names, an unknown label may well be a muscle, and is left
    # out. Where they do not, the unknown labels must be the EEG.
    on_a_cap = sum(bool(places.get(key)) for key in keys) >= 2
    found, unknown = [], []
    for label, key, entry in zip(labels, keys, declared):
        name = places.get(key) or label
        role = _chosen_role({key, label_key(name)}, settings) or _evident_role(key, entry, places)
        if role is None:
            role = Role.OTHER if on_a_cap else Role.EEG
            if on_a_cap:
                unknown.append(label)
        found.append(Channel(label, name, role))
    if unknown:
        remarks.append(
            f"Left out, as no 10-20 places: {', '.join(unknown)}. See eeg.include and eeg.rename."
        )
    units = [entry.unit for entry in declared]
    scales, on_units = scales_of(units, indices(found, Role.EEG), samples, settings.unit, live)
    scaled = [
        c if c.role == Role.TRIGGER else c._replace(microvolts=s) for c, s in zip(found, scales)
    ]
    if empty := _empty_sockets(scaled, samples):
        scaled = [c._replace(role=Role.OTHER) if c in empty else c for c in scaled]
        remarks.append(
            f"Nothing seems plugged into {', '.join(channel.label for channel in empty)}: "
            "recorded, but not used as EOG or EMG."
        )
    return _unique(scaled), remarks + on_units


def _empty_sockets(channels: Sequence[Channel], samples: Floats) -> list[Channel]:
    """Biosemi's EX channels that should watch an eye or an arm, but carry no signal.

    While the cap carries none either, as with the CMS out of range, there is no telling.
    """
    sockets = [
        column
        for column in indices(channels, Role.EOG, Role.EMG_LEFT, Role.EMG_RIGHT, Role.EMG)
        if re.fullmatch(r"EX\d", label_key(channels[column].label))
    ]
    eeg = indices(channels, Role.EEG)
    if not sockets or not eeg or len(samples) < 2:
        return []
    size = np.abs(samples) * [channel.microvolts for channel in channels]
    is_dead = (size > _EMPTY_SOCKET_MICROVOLTS).all(axis=0) | (samples == samples[0]).all(axis=0)
    if is_dead[eeg].mean() > 0.5:
        return []
    return [channels[column] for column in sockets if is_dead[column]]


def _is_unicorn(declared: Sequence[Declared]) -> bool:
    labels = [entry.label.strip().upper().replace(" ", "") for entry in declared]
    numbered = labels[:8] == [f"EEG{n}" for n in range(1, 9)] and "ACC" in "".join(labels[8:9])
    return len(labels) == UNICORN_CHANNELS and (numbered or not any(labels))


def _named_places(keys: list[str]) -> dict[str, str | None]:
    """Map each label to its 10-20 name, or to None.

    `C3-Cz` counts as C3 if most such pairs share that reference. Otherwise it is a bipolar channel,
    which has no single position.
    """
    pairs = [m for key in keys if (m := _PAIR.fullmatch(key)) and standard_name(m[1])]
    places = {key: standard_name(key) for key in keys}
    for reference, count in Counter(pair[2] for pair in pairs).most_common(1):
        if count > max(1, len(pairs) / 2):
            places |= {pair[0]: standard_name(pair[1]) for pair in pairs if pair[2] == reference}
    return places


def _biosemi_places(
    keys: list[str], settings: EegSettings, remarks: list[str]
) -> dict[str, str | None]:
    if not are_biosemi_labels(keys):
        return {}
    size = settings.biosemi_cap
    places: dict[str, str | None] = dict.fromkeys(BIOSEMI_LABELS)
    places |= biosemi_names(size)
    if (sent := sum(key in places for key in keys)) != size:
        remarks.append(
            f"Biosemi sends {counted(sent, 'electrode')}, read as a {size}-channel cap. "
            "If that is wrong, "
            "change the channel selection in Biosemi's app, or eeg.biosemi_cap."
        )
    return places


def _chosen_role(spellings: set[str], settings: EegSettings) -> Role | None:
    """The role that the user's settings give this channel, if any."""
    for role, labels in (
        (Role.OTHER, settings.ignore),
        (Role.EEG, settings.include),
        (Role.EOG, settings.eog),
        (Role.EMG_LEFT, settings.emg_left),
        (Role.EMG_RIGHT, settings.emg_right),
    ):
        if spellings.intersection(map(label_key, labels)):
            return role
    return None


def _evident_role(key: str, entry: Declared, places: dict[str, str | None]) -> Role | None:
    """The role that the channel's label or declared type shows, if any."""
    kind = entry.kind.upper()
    if re.search(r"_BOX\d$", key):
        return Role.OTHER
    if _TRIGGER.search(key) or kind == "STIM":
        return Role.TRIGGER
    if "EOG" in key or kind == "EOG":
        return Role.EOG
    if "EMG" in key or kind == "EMG":
        side = key.replace("EMG", "").strip(" _-0123456789")
        return {"L": Role.EMG_LEFT, "R": Role.EMG_RIGHT}.get(
            side[0] if side in ("L", "R", "LEFT", "RIGHT") else "", Role.EMG
        )
    if places.get(key) and kind not in ("ECG", "MISC", "AUX"):
        return Role.EEG
    spare = "A3" in places and key in BIOSEMI_LABELS
    return Role.OTHER if spare or _NOT_BRAIN.search(key) or kind not in ("", "EEG") else None


def _unique(channels: list[Channel]) -> tuple[Channel, ...]:
    """Number the non-EEG channels that share a name. Refuse duplicate EEG, or none at all."""
    counts = Counter(channel.name for channel in channels)
    places = Counter(names(channels, Role.EEG))
    if twice := [c.label for c in channels if places[c.name] > 1 and c.role == Role.EEG]:
        raise BofError(
            f"Several channels name the same place: {', '.join(twice)}. "
            "Correct the labels at their source, or leave that place out with eeg.ignore."
        )
    if not indices(channels, Role.EEG):
        shown = ", ".join(channel.label for channel in channels[:12])
        raise BofError(f"None of the channels is EEG ({shown}). Name some in eeg.include.")
    return tuple(
        channel._replace(name=f"{channel.name}#{number}")
        if counts[channel.name] > 1 and channel.role != Role.EEG
        else channel
        for number, channel in enumerate(channels, 1)
    )
