"""What every reader gives: a signal, and the marks that came with it."""

import math
import re
from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from brainsonfire._base import Floats, Ints
from brainsonfire.config import EegSettings
from brainsonfire.eeg import Declared, Recording, Role, check_size, describe_channels, indices
from brainsonfire.errors import BofError

_TRIGGER_BITS = 0xFFFF  # above them Biosemi reports its own state
_HIGH_BYTE = 0xFF00
_FEWEST_UNCONNECTED = 4  # inputs that are high throughout; fewer may be part of the codes
_REST_TO_PULSES = 4  # a port rests at least this many times as long as its pulses last
_MOSTLY = 0.5
_LOW_BYTE = 0xFF
_BIOSEMI_APP_TRIGGER = re.compile(r"trig\d", re.IGNORECASE)  # Trig1, or Trig1_Box1
ANNOTATIONS = "annotations"


class Mark(NamedTuple):
    """An annotation, trigger or marker, in seconds from the first sample."""

    time: float
    duration: float
    code: str
    aliases: tuple[str, ...] = ()
    """Other codes by which the user can select it."""
    channels: tuple[str, ...] = ()
    """The labels of the channels that it concerns, if not all."""


class Origin(NamedTuple):
    """How the times in a table of events relate to a recording."""

    sfreq: float
    seconds: float = math.inf
    date: datetime | None = None
    """When the measurement began, without a time zone."""
    first_seconds: float = 0.0
    """From then to the first sample, as in a cropped FIF file."""
    of_stamp: Callable[[float], float] | None = None
    """From a time stamp to seconds, if the samples have stamps."""
    of_elapsed: Callable[[float], float] = float
    """From elapsed seconds, which include the gaps, to seconds in the recording."""
    of_row: Callable[[float], float] | None = None
    """From a row's number in the file to seconds, if lost samples were filled in."""


class GameEvent(NamedTuple):
    """One of the JSON events that the game sends on LSL."""

    sender: str
    """The name of its stream."""
    stamp: float
    fields: dict[str, Any]


class GameLog(NamedTuple):
    """The game's events in a file, and how their time stamps relate to its EEG."""

    events: list[GameEvent]
    """Each stream's are in the order of sending."""
    time_at: Callable[[float], float]
    """From a stamp to seconds from the first sample, or to minus infinity where there is no EEG."""
    time_near: Callable[[float], float]
    """The same, but a stamp without EEG gives the time of the nearest sample."""
    is_the_eeg: Callable[[str], bool]
    """Whether a stream, as the game names it, is the one that was read."""


class RecordingFile(NamedTuple):
    recording: Recording
    marks: dict[str, list[Mark]]
    """By their source: the annotations, a channel or a stream."""
    remarks: list[str]
    bad: tuple[str, ...] = ()
    """The labels of the channels that it marks bad."""
    origin: Origin | None = None
    events_table: Path | None = None
    """The events.tsv that belongs to it in a BIDS data set."""
    knows_its_losses: bool = False
    """Whether its reader has dealt with lost samples, so that a still signal is no filled gap."""
    game: GameLog | None = None
    simulated: bool = False
    """Whether its EEG stream said that it was simulated."""


def changes_as_marks(values: Floats, time_of: Callable[[int], float]) -> list[Mark]:
    """A mark wherever a trigger takes a new value, other than its idle one."""
    signed = np.nan_to_num(values, posinf=0, neginf=0).round().astype(np.int64)
    codes = signed & _TRIGGER_BITS
    idle = _resting_value(codes)
    if idle == _TRIGGER_BITS:  # -1 means "no news", and is no pattern of bits
        codes, idle = np.where(codes == idle, 0, codes), 0
    high = int(np.bitwise_and.reduce(codes))  # unconnected inputs read high
    high *= high.bit_count() >= _FEWEST_UNCONNECTED
    marks = []
    for sample in (np.flatnonzero(np.diff(codes)) + 1).tolist():
        before, whole, after = (int(codes[min(sample + n, len(codes) - 1)]) for n in (-1, 0, 1))
        # The bits of a port do not all switch within one sample.
        passing = whole != after and whole & ~high in (
            whole & before & ~high,
            whole & after & ~high,
        )
        passing &= not before == after == idle  # then it is a pulse of one sample
        if (code := whole & ~(high & _HIGH_BYTE)) and not passing and whole != idle:
            held = whole & _HIGH_BYTE if whole & _HIGH_BYTE == before & _HIGH_BYTE else 0
            aliases = tuple(
                str(other) for other in {whole, whole & ~high, whole & ~held} - {code, 0}
            )
            marks.append(Mark(time_of(sample), 0.0, str(code), aliases))
    # A pulse that is under way at the first sample counts if its code is one that comes again.
    if marks and not codes[np.argmax(codes != codes[0])] and not idle:
        again = (mark for mark in marks if mark.code == str(codes[0]))
        if (same := next(again, None)) and np.mean(codes == 0) > _MOSTLY:
            marks.insert(0, same._replace(time=time_of(0)))
    return marks


def _resting_value(codes: Ints) -> int:
    """The value to which a port returns between brief pulses. 0 if it holds each code instead."""
    starts = np.flatnonzero(np.diff(codes, prepend=-1))
    if len(starts) < 3:
        return 0
    lengths, values = np.diff(starts, append=len(codes)), codes[starts]
    usual = int(np.bincount(values, lengths).argmax())
    rests, pulses = lengths[values == usual], lengths[values != usual]
    # The longest is left out, since a port that holds its codes keeps the last one to the end.
    brief = rests.sum() - rests.max() > _REST_TO_PULSES * pulses.sum()
    return usual if brief or usual == _TRIGGER_BITS else 0


def all_marks(file: RecordingFile) -> dict[str, list[Mark]]:
    """The file's marks and, before them, those of its trigger channels."""
    recording, found = file.recording, {}
    for column in indices(recording.channels, Role.TRIGGER):
        if (label := recording.channels[column].label) not in file.marks:
            values, _ = _trigger_values(recording, column)
            found[label] = changes_as_marks(values, lambda sample: sample / recording.sfreq)
    return found | file.marks


def trigger_remarks(recording: Recording) -> list[str]:
    """What the user should know of how the codes of the trigger channels are read."""
    return [
        remark
        for column in indices(recording.channels, Role.TRIGGER)
        if _BIOSEMI_APP_TRIGGER.match(recording.channels[column].label)
        for remark in _trigger_values(recording, column)[1]
    ]


def _trigger_values(recording: Recording, column: int) -> tuple[Floats, list[str]]:
    """A trigger channel's values, without the offset of Biosemi's LSL app. Also gives remarks.

    The app divides the signed status word by 256. That rounds towards zero, so a negative word can
    come out one too high. Only the value at which the port rests shows whether it did.
    """
    label = recording.channels[column].label
    values = np.concatenate([chunk[:, column].copy() for chunk in recording.chunks()])
    is_negative = values < -_TRIGGER_BITS
    if not _BIOSEMI_APP_TRIGGER.match(label) or is_negative.mean() <= _MOSTLY:
        return values, []
    codes = np.nan_to_num(values[is_negative], neginf=0).round().astype(np.int64) & _TRIGGER_BITS
    if _rests_one_too_high(codes):
        remark = f"Biosemi's LSL app made each code of {label} one too high. That is corrected."
        return values - is_negative, [remark]
    if (codes & _LOW_BYTE).all() and np.ptp(codes):
        return values, [
            f"Warning: Biosemi's LSL app can make each code one too high. {label} never rests at "
            "0, so this offset cannot be ruled out. Check which code is which hand."
        ]
    return values, []


def _rests_one_too_high(codes: Ints) -> bool:
    """Whether the port rests one above a usual idle value: a low byte of 0, or only that high."""
    if rest := _resting_value(codes):
        return rest & _LOW_BYTE == 1 or rest == _LOW_BYTE + 1
    runs = codes[np.flatnonzero(np.diff(codes, prepend=-1))]
    ones = runs & _LOW_BYTE == 1
    if not (runs & _LOW_BYTE).all() or len(set(runs[~ones].tolist())) < 2:
        return False
    between_all_pulses = (ones[1:] | ones[:-1]).all()
    only_before_held_codes = ones[0] and not ones[1:].any()
    return bool(between_all_pulses or only_before_held_codes)


def some_samples(read: Callable[[int, int], Floats], count: int) -> Floats:
    """Enough to judge a signal's size by, from all over it: its start is often blank."""
    if not count:
        raise BofError("It has no samples.")
    return np.concatenate(
        [read(at, min(at + 512, count)) for at in range(0, count, max(512, count // 8))]
    )


def in_microvolts(
    read: Callable[[int, int], Floats],
    count: int,
    sfreq: float,
    declared: Sequence[Declared],
    settings: EegSettings,
) -> tuple[Recording, list[str]]:
    """Make a recording in microvolts from a reader of the file's own numbers, with remarks."""
    check_size(sfreq, len(declared), "It")
    described, remarks = describe_channels(declared, some_samples(read, count), settings)
    scales = np.array([channel.microvolts for channel in described])
    triggers = indices(described, Role.TRIGGER)

    def read_scaled(start: int, stop: int) -> Floats:
        values = read(start, stop) * scales
        # A status word that was stored with a scale is a little off. As a 32-bit float it could
        # land half-way between two codes, so it is made whole first.
        words = values[:, triggers]
        values[:, triggers] = np.where(np.abs(words) > _TRIGGER_BITS, words.round(), words)
        return values.astype(np.float32)

    recording = Recording(
        sfreq=sfreq,
        channels=tuple(channel._replace(microvolts=1.0) for channel in described),
        n_samples=count,
        read=read_scaled,
    )
    return recording, remarks
