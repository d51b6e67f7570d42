"""Noticing what goes wrong while a stream runs: electrodes, the amplifier, samples and pads.

Each trouble is announced once, when it has lasted long enough not to be a blink or a drum stroke.
It then stays in `active` until it is mended, and can be announced again after that.
"""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.eeg._channels import Channel
from brainsonfire.eeg._quality import faults
from brainsonfire.eeg._status import most_are_railed, status_word
from brainsonfire.events import Lane

LOST_SAMPLES, STALLED, SILENT_PADS = "lost samples", "stalled", "silent pads"
LOW_BATTERY, CMS_OUT_OF_RANGE = "low battery", "CMS out of range"
_SENTENCES = {
    "flat": "{} is flat",
    "railed": "{} is at the amplifier's limit",
    "noisy": "{} is noisy",
    "mains": "{} hums at the mains frequency",
    LOST_SAMPLES: "Samples were lost",
    STALLED: "The stream has stalled",
    SILENT_PADS: "Notes go by with no strokes: check the pads",
    LOW_BATTERY: "Biosemi's battery is low: change it",
    CMS_OUT_OF_RANGE: "Biosemi's CMS seems out of range: check CMS, DRL and the blue light",
}
_MOST_NAMED = 8  # electrodes in one sentence

# Every step, the last window is judged. A fault must be there in _STEPS_TO_RAISE judgments in a
# row. The slowest to show is a flat electrode, which must fill the window: 4.5 s at most.
_STEP_SECONDS, _STEPS_PER_WINDOW, _STEPS_TO_RAISE = 0.5, 4, 5
_STEPS_TO_CLEAR = 8  # longer, so that an electrode at the limit is not announced over and over
_JUDGED_RATE_HZ = (
    500  # faster streams are averaged down to about this, which saves most of the work
)
# A smaller step in the stamps may be the drift of an amplifier whose rate is 1% off.
_LEAST_LOSS_SECONDS = 0.03
_STALL_SECONDS = 2.0  # twice the longest silence of a healthy stream: some send once a second

_LATE_STROKE_SECONDS = 0.5  # a note has gone by when no stroke can belong to it any more
_SILENT_SECONDS = 3.0  # since the first unanswered note; a player may drop a few fast ones
_SILENT_NOTES, _SILENT_NOTES_OF_ONE_PAD = 2, 4


class Alert(NamedTuple):
    """Something that went wrong, `time` seconds after the first sample."""

    time: float
    channel: str | None
    """The electrode's name, or None if the problem is no single channel's."""
    problem: str
    """For an electrode `flat`, `railed`, `noisy` or `mains`. Otherwise `lost samples`, `stalled`,
    `silent pads`, `low battery` or `CMS out of range`."""

    @property
    def is_amplifiers(self) -> bool:
        """Whether it is about a Biosemi's battery or CMS, which spoil every channel."""
        return self.problem in (LOW_BATTERY, CMS_OUT_OF_RANGE)

    def in_words(self) -> str:
        """The alert as a sentence, with no full stop."""
        sentence = _SENTENCES.get(self.problem)
        return sentence.format(self.channel) if sentence else self.problem


def alerts_in_words(alerts: Sequence[Alert]) -> list[str]:
    """A sentence for each kind of problem, with its electrodes and when it was first seen."""
    by_problem: dict[str, list[Alert]] = {}
    for alert in sorted(alerts, key=lambda alert: alert.time):
        by_problem.setdefault(alert.problem, []).append(alert)
    sentences = []
    for problem, (first, *later) in by_problem.items():
        electrodes = list(dict.fromkeys(one.channel for one in (first, *later) if one.channel))
        words = first.in_words()
        if len(electrodes) > 1:
            more = len(electrodes) - _MOST_NAMED
            named = ", ".join(electrodes[:_MOST_NAMED]) + f" and {more} more" * (more > 0)
            words = f"{named}: {'mains hum' if problem == 'mains' else problem}"
        minutes, seconds = divmod(round(first.time), 60)
        sentences.append(f"At {minutes}:{seconds:02}, {_in_mid_sentence(words, first)}.")
    return sentences


def _in_mid_sentence(words: str, alert: Alert) -> str:
    keeps_capital = alert.channel or words.startswith("Biosemi")
    return words if keeps_capital else words[:1].lower() + words[1:]


class AlertWatcher:
    """Watches a live stream. `push` it every chunk, and call `silence` when none comes."""

    def __init__(self, sfreq: float, channels: Sequence[Channel], mains_hz: float) -> None:
        self._sfreq, self._channels, self._mains_hz = sfreq, channels, mains_hz
        self._averaged = max(1, int(sfreq // _JUDGED_RATE_HZ))
        self._step = round(_STEP_SECONDS * sfreq / self._averaged) * self._averaged
        self._samples = np.empty((self._step, len(channels)))
        self._stamps = np.empty(self._step)
        self._count = 0
        self._first_stamp = self._time = 0.0
        self._window: deque[Floats] = deque(maxlen=_STEPS_PER_WINDOW)
        self._judgments: deque[dict[str, str]] = deque(maxlen=_STEPS_TO_CLEAR)
        self._least_delays: deque[float] = deque(maxlen=2 * _STEPS_PER_WINDOW)
        self._cms_bit_in_range: bool | None = None
        # An electrode's alert is kept under its name, and any other under (None, problem).
        self._active: dict[str | tuple[None, str], Alert] = {}

    @property
    def active(self) -> list[Alert]:
        """The alerts whose cause is not yet mended, oldest first."""
        return sorted(self._active.values(), key=lambda alert: alert.time)

    def push(self, samples: Floats, stamps: Floats) -> list[Alert]:
        """Take the next unfiltered (samples, channels), and their stamps. Returns new alerts."""
        if not len(stamps):
            return []
        if not self._count:
            self._first_stamp = float(stamps[0])
        new = self._set(STALLED, False)
        while len(stamps):
            filled = self._count % self._step
            taken = min(len(stamps), self._step - filled)
            self._samples[filled : filled + taken] = samples[:taken]
            self._stamps[filled : filled + taken] = stamps[:taken]
            self._count += taken
            self._time = float(stamps[taken - 1]) - self._first_stamp
            samples, stamps = samples[taken:], stamps[taken:]
            if filled + taken == self._step:
                new += self._check_electrodes() + self._check_status() + self._check_stamps()
        return new

    def silence(self, seconds: float) -> list[Alert]:
        """Say that no sample has come for this long. Returns the alert of a new stall."""
        return self._set(STALLED, True, seconds) if seconds > _STALL_SECONDS else []

    def _set(self, problem: str, is_there: bool, seconds_on: float = 0.0) -> list[Alert]:
        """Raise or clear a problem that is no channel's. Returns its alert if it is new."""
        key = None, problem
        if not is_there:
            self._active.pop(key, None)
        elif key not in self._active:
            self._active[key] = Alert(self._time + seconds_on, None, problem)
            return [self._active[key]]
        return []

    def _check_electrodes(self) -> list[Alert]:
        with np.errstate(invalid="ignore"):  # a broken channel may hold infinities
            groups = self._samples.reshape(-1, self._averaged, len(self._channels))
            self._window.append(groups.mean(axis=1))
        if len(self._window) < _STEPS_PER_WINDOW:
            return []
        window, sfreq = np.concatenate(self._window), self._sfreq / self._averaged
        found = faults(window, sfreq, self._channels, self._mains_hz)
        # A large offset is a matter for the set-up, and does not by itself spoil the signal.
        self._judgments.append({name: kind for name, kind in found.items() if kind != "offset"})
        for key, alert in list(self._active.items()):
            if alert.channel and not any(alert.channel in one for one in self._judgments):
                del self._active[key]
        new = []
        for name, kind in self._judgments[-1].items():
            kinds = [one.get(name) for one in self._judgments]
            if known := self._active.get(name):  # only a lasting change of fault is news
                is_new = kind != known.problem and kinds.count(kind) == _STEPS_TO_CLEAR
            else:
                is_new = len(kinds) >= _STEPS_TO_RAISE and all(kinds[-_STEPS_TO_RAISE:])
            if is_new:
                self._active[name] = Alert(self._time, name, kind)
                new.append(self._active[name])
        return new

    def _check_status(self) -> list[Alert]:
        """Read Biosemi's status word.

        Sources disagree on which value of the CMS bit means "in range". So that is taken to be the
        value it has when the signal is first seen to be good. Until then the signal alone decides,
        because a CMS out of range rails every electrode.
        """
        status = status_word(self._samples, self._channels)
        if status is None:
            return []
        new = self._set(LOW_BATTERY, status.battery_low)
        if self._cms_bit_in_range is None:
            if not self._judgments:
                return new
            if most_are_railed(self._judgments[-1], self._channels):
                return new + self._set(CMS_OUT_OF_RANGE, True)
            self._cms_bit_in_range = status.cms_bit
        return new + self._set(CMS_OUT_OF_RANGE, status.cms_bit != self._cms_bit_in_range)

    def _check_stamps(self) -> list[Alert]:
        """Find lost samples.

        A stamp can be late but never early. So samples are lost if even the least delayed stamp of
        the last window is later, for its sample's number, than that of the window before.
        """
        numbers = np.arange(self._count - self._step, self._count)
        self._least_delays.append(float(np.min(self._stamps - numbers / self._sfreq)))
        delays = list(self._least_delays)
        before, after = delays[:-_STEPS_PER_WINDOW], delays[-_STEPS_PER_WINDOW:]
        if before and min(after) - min(before) > _LEAST_LOSS_SECONDS:
            for _ in before:  # the same loss must not be found again
                self._least_delays.popleft()
            return self._set(LOST_SAMPLES, True)
        if len(before) == _STEPS_PER_WINDOW:
            self._set(LOST_SAMPLES, False)
        return []


class PadWatcher:
    """Notices notes going by with no strokes, on both pads or on one.

    All times are seconds on one clock, which the alerts then use too.
    """

    def __init__(self) -> None:
        self._notes: list[tuple[float, Lane]] = []
        self._last_stroke = dict.fromkeys(Lane, -np.inf)
        self.active: list[Alert] = []
        """The alert, for as long as the pads are silent."""

    def note(self, time: float, lane: Lane) -> None:
        """A note that should be struck at this time, which may lie ahead."""
        self._notes.append((time, lane))

    def stroke(self, time: float, lane: Lane) -> None:
        self._last_stroke[lane] = max(time, self._last_stroke[lane])

    def check(self, time: float) -> list[Alert]:
        """Call this a few times a second. Returns the alert if it is new."""
        self._notes = [
            (due, lane)
            for due, lane in self._notes
            if due > self._last_stroke[lane] + _LATE_STROKE_SECONDS
        ]
        gone = [(due, lane) for due, lane in self._notes if due < time - _LATE_STROKE_SECONDS]
        any_stroke = max(self._last_stroke.values()) + _LATE_STROKE_SECONDS
        runs = [([due for due, _ in gone if due > any_stroke], _SILENT_NOTES)]
        runs += [
            ([due for due, on in gone if on == lane], _SILENT_NOTES_OF_ONE_PAD) for lane in Lane
        ]
        if not any(len(run) >= least and time - min(run) >= _SILENT_SECONDS for run, least in runs):
            self.active = []
        elif not self.active:
            self.active = [Alert(time, None, SILENT_PADS)]
            return list(self.active)
        return []
