"""From the labels that a source sends to what each channel is."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats, limits
from brainsonfire.config import EegSettings
from brainsonfire.errors import BofError

BIOSEMI_LABELS = tuple(f"{bank}{number}" for bank in "ABCDEFGH" for number in range(1, 33))
BIOSEMI_CAPS = {
    64: """Fp1 AF7 AF3 F1 F3 F5 F7 FT7 FC5 FC3 FC1 C1 C3 C5 T7 TP7 CP5 CP3 CP1 P1 P3 P5 P7 P9 PO7
        PO3 O1 Iz Oz POz Pz CPz Fpz Fp2 AF8 AF4 AFz Fz F2 F4 F6 F8 FT8 FC6 FC4 FC2 FCz Cz C2 C4 C6
        T8 TP8 CP6 CP4 CP2 P2 P4 P6 P8 P10 PO8 PO4 O2""".split(),  # noqa: SIM905
    32: """Fp1 AF3 F7 F3 FC1 FC5 T7 C3 CP1 CP5 P7 P3 Pz PO3 O1 Oz O2 PO4 P4 P8 CP6 CP2 C4 T8 FC6
        FC2 F4 F8 AF4 Fp2 Fz Cz""".split(),  # noqa: SIM905
}
_ROWS = "N|FP|AFP|AF|AFF|F|FFC|FFT|FC|FT|FCC|FTT|C|T|CCP|TTP|CP|TP|CPP|TPP|P|PPO|PO|POO|O|OI|I"
_TEN_FIVE = re.compile(rf"({_ROWS})(Z|10|[1-9])(H?)")
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_PADDING = re.compile(r"^EEG[\s_:-]+(?=[A-Z])|[\s_:-]+(REF|LE|AVG|AV|AR|CAR|A1|A2|M1|M2)\d?$")
_TRIGGER = re.compile(r"TRIG|STATUS|STI[M\s\d]|MARKER|EVENT")
_NOT_BRAIN = re.compile(
    r"^EX\d|^[AM][12]$|AUX|ECG|EKG|GSR|ERG|RESP|PLET|TEMP|ACC|GYRO|BATT|COUNT|TIME|INTERP|VALID|PPG"
)
_MICROVOLTS_IN = {"v": 1e6, "volt": 1e6, "mv": 1e3, "millivolt": 1e3, "uv": 1.0, "microvolt": 1.0}


class Role(StrEnum):
    EEG = "eeg"
    EOG = "eog"
    EMG_LEFT = "emg-left"
    EMG_RIGHT = "emg-right"
    EMG = "emg"
    """A muscle whose side is not known."""
    TRIGGER = "trigger"
    OTHER = "other"


class Channel(NamedTuple):
    label: str
    """As the source sent it."""
    name: str
    """The 10-20 name, where there is one. Unique."""
    role: Role
    microvolts: float = 1.0
    """In one unit of the samples."""


class Declared(NamedTuple):
    """What a source says of one channel."""

    label: str
    unit: str = ""
    kind: str = ""


def indices(channels: Sequence[Channel], *roles: Role) -> list[int]:
    return [index for index, channel in enumerate(channels) if channel.role in roles]


def names(channels: Sequence[Channel], *roles: Role) -> list[str]:
    return [channel.name for channel in channels if channel.role in roles]


def check_size(sfreq: float, channels: int, source: str) -> None:
    if not limits.MIN_RATE_HZ * 0.99 <= sfreq <= limits.MAX_RATE_HZ * 1.01:
        raise BofError(
            f"{source} is sampled at {sfreq:g} Hz; "
            f"EEG must be between {limits.MIN_RATE_HZ} and {limits.MAX_RATE_HZ} Hz."
        )
    if channels > limits.CHANNELS:
        raise BofError(f"{source} has {channels} channels, and the limit is {limits.CHANNELS}.")


def _key(label: str) -> str:
    """A label without its case, padding or reference: `EEG C3-REF` and `c3..` are both C3."""
    key = label.upper().strip(" .\0\t")
    return re.sub(r"^EXG(?=\d)", "EX", _PADDING.sub("", key))


def standard_name(label: str) -> str | None:
    """The 10-20 spelling, or None for a label that is not a place on the scalp."""
    key = _key(label)
    match = _TEN_FIVE.fullmatch(_OLD_NAMES.get(key, key))
    return match[1].replace("FP", "Fp") + (match[2] + match[3]).lower() if match else None


def describe_channels(
    declared: Sequence[Declared], samples: Floats, settings: EegSettings
) -> tuple[tuple[Channel, ...], list[str]]:
    """The channels, and remarks for the user. Some (samples, channels) settle undeclared units."""
    labels = [entry.label.strip() or f"Ch{number}" for number, entry in enumerate(declared, 1)]
    keys = [_key(label) for label in labels]
    remarks = []
    if unnamed := sum(not entry.label.strip() for entry in declared):
        remarks.append(f"{unnamed} channels have no name and go by Ch1, Ch2... (see eeg.rename).")
    places = _biosemi_places(keys, settings, remarks) or {key: standard_name(key) for key in keys}
    for label, name in settings.rename.items():
        places[_key(label)] = standard_name(name) or name
    # Among 10-20 names, an unknown one may well be a muscle; with none, they are all there is.
    on_a_cap = sum(bool(places.get(key)) for key in keys) >= 2
    found, unknown = [], []
    for label, key, entry in zip(labels, keys, declared):
        name = places.get(key) or label
        role = _chosen_role({key, _key(name)}, settings) or _evident_role(key, entry, places)
        if role is None:
            role = Role.OTHER if on_a_cap else Role.EEG
            if on_a_cap:
                unknown.append(label)
        found.append(Channel(label, name, role))
    if unknown:
        remarks.append(
            f"Left out, as no 10-20 places: {', '.join(unknown)}. See eeg.include and eeg.rename."
        )
    scales = _scales(declared, indices(found, Role.EEG), samples, settings, remarks)
    return _unique([c._replace(microvolts=scale) for c, scale in zip(found, scales)]), remarks


def _biosemi_places(
    keys: list[str], settings: EegSettings, remarks: list[str]
) -> dict[str, str | None]:
    if not {"A3", "A4"} <= set(keys):  # A1 and A2 alone are the ear lobes
        return {}
    size = settings.biosemi_cap
    places: dict[str, str | None] = dict.fromkeys(BIOSEMI_LABELS)
    places |= zip(BIOSEMI_LABELS, BIOSEMI_CAPS.get(size, BIOSEMI_LABELS[:size]))
    if (sent := sum(key in places for key in keys)) != size:
        remarks.append(
            f"Biosemi sends {sent} electrodes, read as a {size}-channel cap. If that is wrong, "
            "change the channel selection in Biosemi's app, or eeg.biosemi_cap."
        )
    return places


def _chosen_role(spellings: set[str], settings: EegSettings) -> Role | None:
    for role, labels in (
        (Role.OTHER, settings.ignore),
        (Role.EEG, settings.include),
        (Role.EOG, settings.eog),
        (Role.EMG_LEFT, settings.emg_left),
        (Role.EMG_RIGHT, settings.emg_right),
    ):
        if spellings.intersection(map(_key, labels)):
            return role
    return None


def _evident_role(key: str, entry: Declared, places: dict[str, str | None]) -> Role | None:
    kind = entry.kind.upper()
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


def unit_in_microvolts(unit: str) -> float | None:
    return _MICROVOLTS_IN.get(unit.strip().casefold().replace("\u03bc", "u").removesuffix("s"))


def _scales(
    declared: Sequence[Declared],
    eeg: list[int],
    samples: Floats,
    settings: EegSettings,
    remarks: list[str],
) -> list[float]:
    if chosen := unit_in_microvolts(settings.unit):
        return [chosen] * len(declared)
    stated = [unit_in_microvolts(entry.unit) for entry in declared]
    steps = np.abs(np.diff(np.nan_to_num(samples[:, eeg]).astype(float), axis=0))
    step = float(np.median(steps[steps > 0])) if np.any(steps > 0) else 1.0
    usual = next((stated[index] for index in eeg if stated[index]), None)
    # From one sample to the next, EEG moves by 0.05 to 100 microvolts.
    if usual is not None and 0.003 < step * usual < 30_000:
        return [scale or usual for scale in stated]
    guess, unit = (1e6, "volts") if step < 2e-4 else (1.0, "microvolts")
    if 2e-4 <= step < 0.03:
        raise BofError(
            f"The EEG's unit is unclear: it changes by about {step:.2g} a sample. "
            "Set eeg.unit to 'V', 'mV' or 'uV'."
        )
    if guess != usual:
        why = "not declared" if usual is None else "not plausible as declared"
        remarks.append(f"The unit is {why}; going by its size, it is {unit} (see eeg.unit).")
    return [guess] * len(declared)


def _unique(channels: list[Channel]) -> tuple[Channel, ...]:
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
