"""What the monitor shows of the EEG: traces, a spectrum, and the average around strokes."""

from collections.abc import Collection, Sequence

import numpy as np
from scipy import signal

from brainsonfire._base import Floats
from brainsonfire.eeg import Channel, Role, indices
from brainsonfire.events import Hit, Lane

TRACE_SECONDS = 8
EPOCH_SECONDS = -0.8, 0.2
"""Around a stroke. The movement's slow potential builds up over the last half second."""
_DRIFT_HZ = 0.1  # the high-pass that takes out offsets, and leaves that potential
_FEWEST_FOR_A_REFERENCE = 8  # with fewer electrodes, their median holds too much of each one
_TRACE_COLUMNS = 400
_SPECTRUM_SECONDS, _HIGHEST_HZ = 4, 70  # high enough to show either mains frequency
_EPOCH_POINTS, _BASELINE_POINTS = 32, 6
_ARTEFACT_MICROVOLTS = 150  # from peak to peak; an epoch with more is left out of the average


class RecentSignal:
    """The last seconds of every channel, in microvolts and without their offsets."""

    def __init__(self, sfreq: float, channels: Sequence[Channel]) -> None:
        self.sfreq = sfreq
        self._rows = {channel.name: row for row, channel in enumerate(channels)}
        self._scales = np.array([[channel.microvolts] for channel in channels])
        eeg = indices(channels, Role.EEG)
        self._referenced = list(eeg) if len(eeg) >= _FEWEST_FOR_A_REFERENCE else []
        self._high_pass = signal.butter(1, _DRIFT_HZ, "highpass", fs=sfreq)
        self._state: Floats | None = None
        self._kept = round(TRACE_SECONDS * sfreq)
        # Twice as long as needed, so that samples are seldom moved. The last row is the reference.
        self._samples = np.zeros((len(channels) + 1, 2 * self._kept), np.float32)
        self._stamps = np.full(2 * self._kept, -np.inf)
        self._end, self._count = self._kept, 0

    @property
    def is_referenced(self) -> bool:
        return bool(self._referenced)

    @property
    def newest(self) -> float:
        """The wall time of the newest sample."""
        return float(self._stamps[self._end - 1])

    def push(self, samples: Floats, stamps: Floats) -> None:
        """Add unfiltered (samples, channels)."""
        rows = np.nan_to_num(samples[-self._kept :].T, posinf=0, neginf=0) * self._scales
        if self._state is None:  # as if the first sample had always been there
            self._state = rows[:, :1] * signal.lfilter_zi(*self._high_pass)
        rows, self._state = signal.lfilter(*self._high_pass, rows, zi=self._state)
        if self._end + rows.shape[1] > len(self._stamps):
            for array in (self._samples, self._stamps):
                array[..., : self._kept] = array[..., self._end - self._kept : self._end]
            self._end = self._kept
        new = slice(self._end, self._end + rows.shape[1])
        self._samples[:-1, new], self._stamps[new] = rows, stamps[-self._kept :]
        if self._referenced:  # the median, so that one bad electrode does not spoil the others
            self._samples[-1, new] = np.median(rows[self._referenced], axis=0)
        self._end, self._count = new.stop, self._count + rows.shape[1]

    def _read(self, name: str, span: slice, as_sent: bool = False) -> Floats:
        row = self._rows[name]
        reference = self._samples[-1, span] if row in self._referenced and not as_sent else 0
        return self._samples[row, span] - reference

    def _last(self, count: int) -> slice:
        return slice(self._end - min(count, self._count), self._end)

    def seconds_ago(self, stamp: float) -> float:
        """How far back in the traces this wall time lies. A gap takes no room there."""
        stamps = self._stamps[self._last(self._kept)]
        if not len(stamps) or not stamps[0] <= stamp <= stamps[-1]:
            return np.inf
        return float(len(stamps) - np.searchsorted(stamps, stamp)) / self.sfreq

    def trace(self, name: str, as_sent: bool) -> tuple[Floats, Floats]:
        """Seconds ago, and microvolts. `as_sent` leaves the reference out, for a faulty electrode.

        Each column gives its lowest and highest sample, so that EMG and hum keep their size.
        """
        step = max(1, self._kept // _TRACE_COLUMNS)
        unfinished = self._count % step  # columns keep their samples, or the trace would shimmer
        columns = (min(self._kept, self._count) - unfinished) // step
        if not columns:
            return np.empty(0), np.empty(0)
        stop = self._end - unfinished
        values = self._read(name, slice(stop - columns * step, stop), as_sent).reshape(-1, step)
        extremes = np.column_stack([values.min(axis=1), values.max(axis=1)]).ravel()
        ago = (unfinished + step * np.arange(columns, 0, -1)) / self.sfreq
        return ago.repeat(2), extremes - values.mean()

    def spectrum(self, name: str, as_sent: bool) -> tuple[Floats, Floats]:
        """Hertz, and decibels over 1 µV²/Hz. Empty during the first second."""
        values = self._read(name, self._last(round(_SPECTRUM_SECONDS * self.sfreq)), as_sent)
        if len(values) < max(self.sfreq, 2):
            return np.empty(0), np.empty(0)
        hertz, power = signal.welch(values, self.sfreq, nperseg=max(2, round(self.sfreq)))
        shown = (hertz > 0) & (hertz <= _HIGHEST_HZ)
        return hertz[shown], 10 * np.log10(power[shown] + 1e-12)

    def epoch(self, name: str, stamp: float) -> Floats | None:
        """The signal around a wall time, less its baseline. None if not all of it is here."""
        before, after = EPOCH_SECONDS
        kept = self._last(self._kept)
        start = kept.start + int(np.searchsorted(self._stamps[kept], stamp + before))
        stop = start + round((after - before) * self.sfreq)
        if start == kept.start or stop > kept.stop or stop - start < _EPOCH_POINTS:
            return None
        if self._stamps[stop - 1] > stamp + 2 * after:  # samples were lost within it
            return None
        parts = np.array_split(self._read(name, slice(start, stop)), _EPOCH_POINTS)
        points = np.array([part.mean() for part in parts])
        return points - points[:_BASELINE_POINTS].mean()


class StrokeAverage:
    """The running average of one electrode, or of one less another, for each hand."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self.counts = dict.fromkeys(Lane, 0)
        self._sums = {lane: np.zeros(_EPOCH_POINTS) for lane in Lane}
        self._waiting: list[Hit] = []

    def add(self, stroke: Hit) -> None:
        """It is averaged once the signal after it has come."""
        self._waiting.append(stroke)

    def update(self, recent: RecentSignal, faulty: Collection[str]) -> None:
        latest = recent.newest - 2 * EPOCH_SECONDS[1]
        due = [stroke for stroke in self._waiting if stroke.time <= latest]
        self._waiting = [stroke for stroke in self._waiting if stroke.time > latest]
        for stroke in due:
            found = [recent.epoch(name, stroke.time) for name in self.names if name not in faulty]
            good = [one for one in found if one is not None and np.ptp(one) < _ARTEFACT_MICROVOLTS]
            if len(good) == len(self.names):
                self._sums[stroke.lane] += good[0] - sum(good[1:])
                self.counts[stroke.lane] += 1

    def curves(self) -> dict[Lane, tuple[Floats, Floats]]:
        """Seconds from the stroke, and microvolts, for each hand that has struck."""
        edges = np.linspace(*EPOCH_SECONDS, _EPOCH_POINTS + 1)
        times = (edges[:-1] + edges[1:]) / 2
        return {lane: (times, self._sums[lane] / n) for lane, n in self.counts.items() if n}
