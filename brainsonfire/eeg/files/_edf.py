"""EDF, BDF and their + forms.

Read here and not with MNE, which ignores the gaps of a discontinuous file, resamples slower
channels piece by piece, drops short triggers on them, and knows few spellings of a unit.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction
from pathlib import Path
from statistics import mode
from typing import NamedTuple

import numpy as np

from brainsonfire._base import (
    CODE_PAGES,
    Floats,
    Ints,
    counted,
    decode_text,
    guess_encoding,
    limits,
    unit_in_microvolts,
)
from brainsonfire.config import EegSettings
from brainsonfire.eeg import Declared, Role, check_size, indices, standard_name
from brainsonfire.eeg.files._filters import with_filters
from brainsonfire.eeg.files._gaps import without_channels
from brainsonfire.eeg.files._marks import (
    ANNOTATIONS,
    Mark,
    Origin,
    RecordingFile,
    changes_as_marks,
    in_microvolts,
)
from brainsonfire.errors import BofError

_FIELDS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)  # the widths in a signal's header
_PAGE = 256
_TAL = re.compile(rb"([+-][\d.]+)(?:\x15([\d.]*))?\x14([^\0]*)")


class _Signal(NamedTuple):
    label: str
    unit: str
    gain: float
    offset: float
    first: int
    """Its place in a record, in samples."""
    samples: int
    """In each record."""
    has_range: bool
    prefiltering: str

    @property
    def is_text(self) -> bool:
        return self.label.lower() in ("edf annotations", "bdf annotations")


def _number(field: bytes) -> float:
    return float(field.strip(b" \0").replace(b",", b"."))


class _Edf:
    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            self.header = file.read(_PAGE)
            if len(self.header) < _PAGE or not re.match(rb"0\s|\xffBIO", self.header):
                raise BofError("It is truncated or corrupt: it has no EDF or BDF header.")
            count = int(_number(self.header[252:]))
            check_size(limits.MIN_RATE_HZ, count - 1, "It")
            self.width = 3 if self.header[0] == 0xFF else 2
            self.signals = self._signals(file.read(_PAGE * count), count)
        self._path, self._start = path, _PAGE * (count + 1)
        self.record_seconds = _number(self.header[244:252])
        self._record_bytes = self.width * sum(signal.samples for signal in self.signals)
        self.stated_records = int(_number(self.header[236:244]))
        self.records = (path.stat().st_size - self._start) // max(self._record_bytes, 1)
        if self.records < 1 or self.record_seconds <= 0 or all(s.is_text for s in self.signals):
            raise BofError("It holds no samples. It is truncated, or has only annotations.")

    def _signals(self, header: bytes, count: int) -> list[_Signal]:
        starts = count * np.cumsum([0, *_FIELDS])
        columns = [
            [header[start + width * row :][:width] for row in range(count)]
            for start, width in zip(starts, _FIELDS)
        ]
        encoding = guess_encoding(b"\n".join(columns[0]))
        signals, first = [], 0
        for label, _, unit, *span, prefiltering, samples, _ in zip(*columns):
            low, high, digital_low, digital_high = map(_number, span)
            name = decode_text(label.strip(b" \0"), encoding)
            gain = (high - low) / (digital_high - digital_low or 1) or 1.0
            offset = low - gain * digital_low
            if name.lower() == "status" and self.width == 3:  # bits, whatever its range says
                gain, offset = 1.0, 0.0
            spelled = decode_text(unit.strip(b" \0"))
            signals.append(
                _Signal(
                    name,
                    spelled,
                    gain,
                    offset,
                    first,
                    int(_number(samples)),
                    low != high and digital_low != digital_high,
                    prefiltering.decode("latin-1"),
                )
            )
            first += signals[-1].samples
        return signals

    def bytes_of(self, first: int, end: int) -> Ints:
        """(records, samples, bytes)."""
        size, offset = (end - first) * self._record_bytes, self._start + first * self._record_bytes
        return np.fromfile(self._path, np.uint8, size, offset=offset).reshape(
            end - first, -1, self.width
        )

    def values(self, signal: _Signal, records: Ints) -> Floats:
        own = records[:, signal.first : signal.first + signal.samples].reshape(-1, self.width)
        padded = np.zeros((len(own), 4), np.uint8)
        padded[:, -self.width :] = own  # in the top bytes, so that the shift keeps the sign
        return (padded.view("<i4")[:, 0] >> 8 * (4 - self.width)) * signal.gain + signal.offset

    def batches(self) -> Iterator[Ints]:
        step = max(1, 2**22 // self._record_bytes)
        for first in range(0, self.records, step):
            yield self.bytes_of(first, min(first + step, self.records))

    @property
    def date(self) -> datetime | None:
        try:
            return datetime.strptime(self.header[168:184].decode(), "%d.%m.%y%H.%M.%S")
        except ValueError:
            return None


def read_edf(path: Path, settings: EegSettings) -> RecordingFile:
    edf = _Edf(path)
    signals = [signal for signal in edf.signals if not signal.is_text]
    on_the_scalp = [signal for signal in signals if standard_name(signal.label)] or signals
    per_record = mode(signal.samples for signal in on_the_scalp)
    sfreq = per_record / edf.record_seconds
    check_size(sfreq, len(signals), "It")
    other_rates = {
        signal: np.concatenate([edf.values(signal, records) for records in edf.batches()])
        for signal in signals
        if signal.samples != per_record
    }
    resampled = {s: _at_rate(values, s, per_record) for s, values in other_rates.items()}

    def read(start: int, stop: int) -> Floats:
        first = start // per_record
        records = edf.bytes_of(first, -(-stop // per_record))
        rows = slice(start - first * per_record, stop - first * per_record)
        return np.column_stack(
            [
                resampled[s][start:stop] if s in resampled else edf.values(s, records)[rows]
                for s in signals
            ]
        )

    declared = [Declared(signal.label, signal.unit) for signal in signals]
    recording, remarks = in_microvolts(read, edf.records * per_record, sfreq, declared, settings)
    eeg = [signals[column] for column in indices(recording.channels, Role.EEG)]
    if edf.stated_records not in (-1, edf.records):
        remarks.append("The file's header gives another length; it may be truncated.")
    starts, notes = _annotations(edf, remarks)
    gaps = np.flatnonzero(np.abs(np.diff(starts) - edf.record_seconds) > 1.5 / sfreq) + 1
    marks = {ANNOTATIONS: [_without_gaps(mark, starts, edf.record_seconds) for mark in notes]}
    for signal, channel in zip(signals, recording.channels):
        if signal in other_rates and channel.role == Role.TRIGGER:  # at its own rate, none is lost
            times = np.arange(len(other_rates[signal])) * edf.record_seconds / signal.samples
            marks[channel.label] = changes_as_marks(other_rates[signal], times.item)
    if len(gaps):
        remarks.append(
            f"It is discontinuous: it has {counted(len(gaps), 'gap')}, each marked as a break."
        )
    recording = with_filters(recording, [signal.prefiltering for signal in signals])
    recording = replace(recording, breaks=tuple((gaps * per_record).tolist()))

    def of_elapsed(seconds: float) -> float:
        return _without_gaps(Mark(starts[0] + seconds, 0, ""), starts, edf.record_seconds).time

    date = edf.date and edf.date + timedelta(seconds=float(starts[0]))
    origin = Origin(sfreq, recording.seconds, date, of_elapsed=of_elapsed)
    file = RecordingFile(recording, marks, remarks, origin=origin)
    unscaled = [signal.label for signal in eeg if not signal.has_range]
    if len(unscaled) == len(eeg):  # then they are at least alike
        remarks.append("Its header gives the EEG no range, so the stored numbers are used.")
        return file
    return without_channels(file, unscaled, "the header gives them no range, and so no scale")


def _at_rate(values: Floats, signal: _Signal, per_record: int) -> Floats:
    """Bring a channel to the EEG's rate: resample a voltage, and repeat a trigger's values."""
    from scipy.signal import resample_poly

    ratio = Fraction(per_record, max(signal.samples, 1))
    if unit_in_microvolts(signal.unit):
        middle = values.mean()
        return middle + resample_poly(
            values - middle, ratio.numerator, ratio.denominator, padtype="line"
        )
    return values[np.arange(int(len(values) * ratio)) * ratio.denominator // ratio.numerator]


def _annotations(edf: _Edf, remarks: list[str]) -> tuple[Floats, list[Mark]]:
    """When each record starts, and the marks, both by the file's own clock."""
    starts, found = np.arange(edf.records) * edf.record_seconds, []
    texts = [signal for signal in edf.signals if signal.is_text]
    for number, record in enumerate(
        r for records in (edf.batches() if texts else ()) for r in records
    ):
        lists = _TAL.findall(
            b"\0".join(record[s.first : s.first + s.samples].tobytes() for s in texts)
        )
        if lists and not lists[0][2].partition(b"\x14")[0]:  # one without words keeps the time
            starts[number] = float(lists[0][0])
        found += [
            (float(at), float(length or 0), w)
            for at, length, words in lists
            for w in words.split(b"\x14")
            if w
        ]
    if edf.header[196:197] != b"D":  # some writers round, or never move, the records' times
        starts = starts[0] + np.arange(edf.records) * edf.record_seconds
    elif np.any(np.diff(starts) <= 0):
        raise BofError("It is discontinuous (EDF+D), but its records' times do not run forward.")
    every_word = b"\n".join(words for *_, words in found)
    if page := CODE_PAGES.get(encoding := guess_encoding(every_word)):
        remarks.append(f"Its annotations are not UTF-8, and are read as {page}.")
    marks = []
    for at, length, words in found:
        code, *labels = decode_text(words, encoding).split("@@")  # how a mark names its channel
        marks.append(Mark(at, length, code, channels=tuple(labels)))
    return starts, marks


def _without_gaps(mark: Mark, starts: Floats, record_seconds: float) -> Mark:
    """Move a mark from the file's clock to the samples' time. In a gap, its time is -inf."""
    record = max(0, int(np.searchsorted(starts, mark.time + 1e-9)) - 1)
    into = mark.time - float(starts[record])
    in_a_gap = into > record_seconds + 1e-6 and record < len(starts) - 1
    return mark._replace(time=-math.inf if in_a_gap else record * record_seconds + into)
