"""A simulated head under a 64-channel Biosemi cap."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.eeg import (
    BIOSEMI_CAPS,
    BIOSEMI_LABELS,
    Channel,
    Iir,
    Role,
    butterworth_at,
    electrode_directions,
    scalp_maps,
)
from brainsonfire.simulation._drummer import Effect, SimulatedPerson, shaped
from brainsonfire.simulation._head import NECK_DRIVES, SWAY_DRIVES, head_maps

_EXTERNAL = [Role.EOG] * 4 + [Role.EMG_LEFT] * 2 + [Role.EMG_RIGHT] * 2
SIMULATED_CHANNELS = (
    Channel("Trig1", "Trig1", Role.TRIGGER),
    *(Channel(label, name, Role.EEG) for label, name in zip(BIOSEMI_LABELS, BIOSEMI_CAPS[64])),
    *(Channel(f"EX{number}", f"EX{number}", role) for number, role in enumerate(_EXTERNAL, 1)),
)
# 64 on the cap and 8 external ones
_ELECTRODES = 72
_STATUS_WORD = -6_815_744  # CMS in range, speed mode 4 and the like; the low 16 bits are zero
_BRAIN_RATE_HZ = 256  # brain activity is slow, so it is computed at this rate and interpolated
_CAP_TURN_RADIANS = 0.07  # nearly 7 mm on the scalp
_GAIN_RANGE = (0.8, 1.2)  # the range of an electrode's gain on another day
_FAINTEST_NECK = 0.05  # where the neck's map is weaker, its EMG is lost in the amplifier's noise
_BACKGROUND_SOURCES = 120  # dipoles of pink noise, scattered through the brain
# Dipole positions in metres: x to the right, y forward, z up.
_NAMED_SOURCES = {
    "midline": (0.0, 0.016, 0.058),
    "motor-left": (-0.042, 0.004, 0.05),
    "motor-right": (0.042, 0.004, 0.05),
    "visual": (0.0, -0.06, 0.018),
    "auditory": (0.0, 0.01, 0.035),  # both temporal lobes together look like one deep source
}
# Each rhythm's source, band (Hz) and size (microvolts).
_RHYTHMS = (
    ("motor-left", (9.5, 12.5), 6.0),
    ("motor-right", (9.5, 12.5), 6.0),
    ("motor-left", (17, 24), 2.0),
    ("motor-right", (17, 24), 2.0),
    ("visual", (8.5, 11), 6.0),
)


@cache
def _anatomy(seed: int, day: int) -> tuple[dict[str, Floats], Floats]:
    """The scalp maps of the named drives, and those of the background sources."""
    rng = np.random.default_rng(seed)
    named = np.array(list(_NAMED_SOURCES.values())) + rng.normal(0, 0.002, (len(_NAMED_SOURCES), 3))
    rng = np.random.default_rng(0)  # one background for all, so that all are about as clear
    scattered = rng.normal(size=(_BACKGROUND_SOURCES, 3))
    scattered[:, 2] = np.abs(scattered[:, 2]) - 0.3
    scattered /= np.linalg.norm(scattered, axis=1, keepdims=True)
    positions = np.vstack([named, scattered * rng.uniform(0.045, 0.072, (len(scattered), 1))])
    directions = positions / np.linalg.norm(positions, axis=1, keepdims=True)
    directions[len(named) :] += rng.normal(0, 0.6, scattered.shape)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    if day:  # turning the head under the cap is the same as turning the cap
        from scipy.spatial.transform import Rotation

        axis = np.random.default_rng([seed, day]).normal(size=3)
        turn = Rotation.from_rotvec(_CAP_TURN_RADIANS * axis / np.linalg.norm(axis))
        positions, directions = turn.apply(positions), turn.apply(directions)
    maps = np.pad(scalp_maps(BIOSEMI_CAPS[64], positions, directions), ((0, 0), (0, 8)))
    drives = dict(zip(_NAMED_SOURCES, maps))
    x, y, _ = electrode_directions(BIOSEMI_CAPS[64]).T
    near_eyes = np.exp(3.5 * (y - 1))
    # EX1 and EX2 sit above and below an eye, EX3 and EX4 at the outer corners.
    drives["blink"] = np.r_[0.7 * near_eyes, 1, -0.4, 0.05, 0.05, np.zeros(4)]
    drives["gaze"] = np.r_[2 * x * near_eyes, 0.1, 0.1, -1, 1, np.zeros(4)]
    return drives, maps[len(named) :]


class _Noise:
    """Filtered white noise with unit variance, which is continuous from call to call."""

    def __init__(self, sos: Floats, width: int, rng: np.random.Generator) -> None:
        self._filter, self._rng, self._width = Iir(sos), rng, width
        self._gain = 1 / np.linalg.norm(Iir(sos)(np.eye(8192, 1)))
        self.next(4 * _BRAIN_RATE_HZ)

    def next(self, count: int) -> Floats:
        return self._gain * self._filter(self._rng.standard_normal((count, self._width)))


def _pink() -> Floats:
    """A filter for 1/f noise from 0.2 Hz up: alternating poles and zeros, and a 45 Hz low-pass."""
    corners = np.exp(-2 * np.pi * 0.2 * 2.2 ** np.arange(8) / _BRAIN_RATE_HZ)
    sections = [np.r_[np.poly(four[1::2]), np.poly(four[::2])] for four in corners.reshape(2, 4)]
    return np.vstack([*sections, butterworth_at(2, 45, _BRAIN_RATE_HZ)])


class Simulator:
    """Makes samples in microvolts, chunk after chunk. `take` is the random seed of the noise."""

    def __init__(
        self, sfreq: float, player: SimulatedPerson, take: int = 0, mains_hz: float = 50
    ) -> None:
        person, day = player.person, player.day
        self.sfreq = sfreq
        self.count = 0
        self._rng = rng = np.random.default_rng([person, take])
        drives, background = _anatomy(person, day)
        head = head_maps(electrode_directions(BIOSEMI_CAPS[64]), person)
        self._drives = drives | {name: np.pad(head[name], (0, 8)) for name in SWAY_DRIVES.values()}
        self._neck = {name: head[name].astype(np.float32) for name in NECK_DRIVES.values()}
        self._neck_rng = rng.spawn(1)[0]
        gains = np.random.default_rng([person, day, 1]).uniform(*_GAIN_RANGE, _ELECTRODES)
        self._gains = gains if day else np.ones(_ELECTRODES)
        self._background = np.vstack([3.2 * background, 1.2 * np.eye(_ELECTRODES)])
        self._pink = _Noise(_pink(), len(self._background), rng)
        self._rhythms = [
            _Noise(butterworth_at(2, band, _BRAIN_RATE_HZ), 1, rng) for _, band, _ in _RHYTHMS
        ]
        cap = np.random.default_rng(person)
        self._offsets = cap.uniform(-20_000, 20_000, _ELECTRODES).astype(np.float32)
        self._mains = (cap.uniform(2, 7, _ELECTRODES) * (sfreq > 2 * mains_hz)).astype(np.float32)
        self._mains_hz = mains_hz
        self._effects: defaultdict[str, list[Effect]] = defaultdict(list)  # by drive
        self._next_eye_movement = 1.0
        self._brain = np.empty((0, _ELECTRODES), np.float32)
        self._brain_count = 0

    def add(self, effects: Iterable[Effect]) -> None:
        for effect in effects:
            self._effects[effect.drive].append(effect)

    def cancel_from(self, seconds: float) -> None:
        """Remove the effects that start at or after this time."""
        self._keep(lambda effect: effect.start < seconds)

    def _keep(self, wanted: Callable[[Effect], bool]) -> None:
        for effects in self._effects.values():
            effects[:] = filter(wanted, effects)

    def next(self, count: int) -> Floats:
        """The next `count` samples, as float32 (samples, channels) of `SIMULATED_CHANNELS`."""
        t = (self.count + np.arange(count)) / self.sfreq
        self.count += count
        chunk = np.empty((count, len(SIMULATED_CHANNELS)), np.float32)
        chunk[:, 0] = _STATUS_WORD
        hiss = self._rng.standard_normal((count, _ELECTRODES), np.float32)
        volts = self._brain_at(t) + hiss * np.float32(np.sqrt(self.sfreq / 2048))
        volts += np.sin(2 * np.pi * self._mains_hz * t).astype(np.float32)[:, None] * self._mains
        for column, arm in ((68, "emg-left"), (70, "emg-right")):
            muscle = (3 + self._drive(arm, t)) * self._rng.standard_normal(count)
            volts[:, column : column + 2] += muscle[:, None] * [0.6, -0.4]
        self._add_neck(volts, t)
        chunk[:, 1:] = volts + self._offsets
        long_ago = float(t[-1]) - 1
        self._keep(lambda effect: effect.stop > long_ago)
        return chunk

    def _add_neck(self, volts: Floats, t: Floats) -> None:
        """Add the neck's EMG. Each electrode lies over other fibres, so each gets its own noise."""
        for drive, seen in self._neck.items():
            level = self._drive(drive, t).astype(np.float32)
            tense, near = np.flatnonzero(level), np.flatnonzero(seen > _FAINTEST_NECK)
            fibres = self._neck_rng.standard_normal((len(tense), len(near)), np.float32)
            volts[np.ix_(tense, near)] += fibres * level[tense, None] * seen[near]

    def _drive(self, name: str, t: Floats) -> Floats:
        """The sum of this drive's effects at the times `t`."""
        level = np.zeros(len(t))
        first, last = float(t[0]), float(t[-1])
        for effect in self._effects[name]:
            if effect.start < last and effect.stop > first:
                during = slice(*np.searchsorted(t, [effect.start, effect.stop]))
                level[during] += effect.time_course(t[during])
        return level

    def _brain_at(self, t: Floats) -> Floats:
        """The EEG at the times `t`, interpolated from samples at `_BRAIN_RATE_HZ`."""
        whole, part = np.divmod(t * _BRAIN_RATE_HZ, 1)
        if (missing := int(whole[-1]) + 2 - self._brain_count) > 0:
            fresh = self._next_brain_samples(max(missing, 32))
            self._brain = np.concatenate([self._brain[-40:], fresh], dtype=np.float32)
        rows = whole.astype(int) - (self._brain_count - len(self._brain))
        before = self._brain[rows]
        return before + part.astype(np.float32)[:, None] * (self._brain[rows + 1] - before)

    def _next_brain_samples(self, count: int) -> Floats:
        t = (self._brain_count + np.arange(count)) / _BRAIN_RATE_HZ
        self._brain_count += count
        while self._next_eye_movement < t[-1]:
            self._move_eyes(self._next_eye_movement)
            self._next_eye_movement += 0.5 + self._rng.exponential(2.5)
        levels = {name: self._drive(name, t) for name in self._drives}
        for (source, _, size), noise in zip(_RHYTHMS, self._rhythms):
            share = np.maximum(1 - self._drive(f"erd-{source}", t), 0.2)
            levels[source] += size * share * noise.next(count)[:, 0]
        driven = np.array(list(levels.values())).T @ np.array(list(self._drives.values()))
        return (self._pink.next(count) @ self._background + driven) * self._gains

    def _move_eyes(self, at: float) -> None:
        rng = self._rng
        if rng.random() < 0.6:
            self.add([shaped("blink", at, rng.uniform(100, 220), (0, 0), (0.1, 1), (0.35, 0))])
        else:
            glance = (0, 0), (0.04, 1), (0.5, 1), (0.54, 0)
            self.add([shaped("gaze", at, rng.normal(0, 25), *glance)])
