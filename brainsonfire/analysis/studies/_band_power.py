"""The time course of mu and beta power, around strokes and through long notes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from brainsonfire._base import Floats
from brainsonfire.analysis.studies._imagery_rhythms import MAP_BANDS_HZ, working_electrodes
from brainsonfire.analysis.studies._rows import Row
from brainsonfire.analysis.studies._table import ConditionData
from brainsonfire.decoding.imagery import long_notes_of
from brainsonfire.decoding.signal import FAST_RATE_HZ, cut_epochs, through_frontend
from brainsonfire.eeg import Role, names
from brainsonfire.events import Lane

_FILTER_ORDER = 4  # keeps mu and beta apart, and rings no longer than the smoothing
POWER_SMOOTHING_SECONDS = 0.25  # two cycles of the slowest mu
_RATE_HZ = 16  # enough for power that is so smoothed
_FEWEST_A_HAND = 5
_ELECTRODES = {
    "opposite": {Lane.LEFT: "C4", Lane.RIGHT: "C3"},
    "same": {Lane.LEFT: "C3", Lane.RIGHT: "C4"},
}


class PowerWindow(NamedTuple):
    """Spans in seconds from an event."""

    epoch: tuple[float, float]
    baseline: tuple[float, float]
    active: tuple[float, float]
    """The rows and the maps give the mean over this span."""

    @property
    def times(self) -> Floats:
        return np.arange(self.epoch[0] * _RATE_HZ, self.epoch[1] * _RATE_HZ + 1) / _RATE_HZ

    def within(self, span: tuple[float, float]) -> slice:
        first, last = (round((edge - self.epoch[0]) * _RATE_HZ) for edge in span)
        return slice(first, last + 1)


POWER_WINDOWS = {
    "stroke": PowerWindow(epoch=(-1.5, 1.5), baseline=(-1.5, -1.0), active=(-0.25, 0.25)),
    # The baseline ends early, because the filters spread the answer to the cue backwards.
    "cue": PowerWindow(epoch=(-1.0, 3.0), baseline=(-1.0, -0.25), active=(0.5, 3.0)),
}
"""By the kind of event. A `cue` is the start of a long note."""


class PowerCourse(NamedTuple):
    window: PowerWindow
    electrodes: list[str]
    decibels: dict[str, dict[Lane, Floats]]
    """By band and hand, as (times, electrodes): the power over that in the baseline."""

    def of_side(self, band: str, side: str) -> Floats | None:
        """Both hands' mean at C3 or C4, whichever is `opposite` the hand or on the `same` side."""
        if not {"C3", "C4"} <= set(self.electrodes):
            return None
        of_hands = [
            self.decibels[band][lane][:, self.electrodes.index(name)]
            for lane, name in _ELECTRODES[side].items()
        ]
        return np.mean(of_hands, axis=0)

    def map(self, band: str, lane: Lane) -> dict[str, float]:
        active = self.decibels[band][lane][self.window.within(self.window.active)]
        return dict(zip(self.electrodes, active.mean(axis=0).tolist()))


@dataclass(frozen=True)
class BandPower:
    courses: dict[str, PowerCourse]
    """By the kind of event, as in POWER_WINDOWS."""

    def rows(self) -> Iterator[Row]:
        for event, course in self.courses.items():
            active = course.window.within(course.window.active)
            for band in MAP_BANDS_HZ:
                for side in _ELECTRODES:
                    if (wave := course.of_side(band, side)) is not None:
                        mean = float(wave[active].mean())
                        yield Row(f"power.{event}", f"{band}_{side}_db", mean)


class Stretch(NamedTuple):
    fast: Floats
    """(samples, electrodes) at 128 Hz."""
    events: list[tuple[float, Lane]]


def study_band_power(data: ConditionData) -> BandPower | None:
    courses: dict[str, PowerCourse | None] = {}
    if strokes := data.strokes:
        stretches = [
            Stretch(run.fast[:, : len(strokes.eeg)], [(m.time, m.lane) for m in run.trials])
            for run in sum(strokes.folds, ())
        ]
        courses["stroke"] = power_course(stretches, strokes.eeg, POWER_WINDOWS["stroke"])
    if songs := data.long_note_songs:
        window = POWER_WINDOWS["cue"]
        caps = [names(song.channels, Role.EEG) for song in songs]
        shared = [name for name in caps[0] if all(name in cap for cap in caps)]
        stretches = []
        for part in (part for song in songs if shared for _, part in song.stretches()):
            lasting = [n for n in long_notes_of(part) if round(n.seconds, 1) >= window.epoch[1]]
            if cues := [(note.time, note.lane) for note in lasting]:
                stretches.append(Stretch(through_frontend(part, shared), cues))
        courses["cue"] = power_course(stretches, shared, window)
    found = {event: course for event, course in courses.items() if course}
    return BandPower(found) if found else None


def power_course(
    stretches: Sequence[Stretch], electrodes: list[str], window: PowerWindow
) -> PowerCourse | None:
    """Against the average reference. None without five events a hand and three electrodes.

    Trials are averaged in decibels, so that one loud trial does not rule the mean.
    """
    offsets = np.round(window.times * FAST_RATE_HZ).astype(int)
    long_enough = [one for one in stretches if one.events and len(one.fast) > np.ptp(offsets)]
    if not long_enough:
        return None
    works = np.all([working_electrodes(one.fast) for one in long_enough], axis=0)
    if works.sum() < 3:
        return None
    decibels = {}
    for band, edges in MAP_BANDS_HZ.items():
        epochs, lanes = [], []
        for fast, events in long_enough:
            samples = np.array([round(time * FAST_RATE_HZ) for time, _ in events])
            cut, whole = cut_epochs(_power(fast[:, works], edges), samples, offsets)
            epochs.append(10 * np.log10(np.maximum(cut, 1e-12)))
            lanes += [lane for (_, lane), is_whole in zip(events, whole) if is_whole]
        if min(map(lanes.count, Lane)) < _FEWEST_A_HAND:
            return None
        trials = np.concatenate(epochs)
        # Both hands share one baseline, so that its noise drops out of their difference.
        baseline = trials[:, window.within(window.baseline)].mean(axis=(0, 1))
        decibels[band] = {
            hand: trials[[lane == hand for lane in lanes]].mean(axis=0) - baseline for hand in Lane
        }
    return PowerCourse(window, [name for name, good in zip(electrodes, works) if good], decibels)


def _power(fast: Floats, edges_hz: tuple[float, float]) -> Floats:
    """Nothing here is scored as live decoding, so the filters may be zero-phase."""
    sections = signal.butter(_FILTER_ORDER, edges_hz, "bandpass", fs=FAST_RATE_HZ, output="sos")
    rhythm = signal.sosfiltfilt(sections, fast - fast.mean(axis=1, keepdims=True), axis=0)
    width = round(POWER_SMOOTHING_SECONDS * FAST_RATE_HZ)
    return ndimage.uniform_filter1d(rhythm**2, width, axis=0)
