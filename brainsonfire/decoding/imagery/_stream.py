"""From an amplifier's samples to features, through whichever electrodes are working.

Live play, files and learning all go through this, and its output does not depend on chunk size.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from brainsonfire._base import Bools, Floats
from brainsonfire.config import Signals
from brainsonfire.decoding.imagery._electrodes import (
    check_electrodes,
    flat_and_noisy,
    missing_sides,
    noise_allowances,
    placed_electrodes,
)
from brainsonfire.decoding.imagery._features import STEP_SAMPLES, STEPS_PER_SECOND, HandAreaPower
from brainsonfire.decoding.imagery._model import Artefacts
from brainsonfire.decoding.signal import (
    FRAME_RATE_HZ,
    SAMPLES_PER_FRAME,
    Frontend,
    why_no_head_model,
)
from brainsonfire.eeg import Channel, Role, names

_STEP_FRAMES = STEP_SAMPLES // SAMPLES_PER_FRAME
_HISTORY_STEPS = 30 * STEPS_PER_SECOND
"""When the electrodes in use change, the running mean is measured again over this much signal.
A faulty electrode is therefore left out until it has been good for this long."""
_MENDED_STEPS = 2 * STEPS_PER_SECOND
"""After this long without a fault an electrode is no longer reported. If a side of the head
depends on it, it is also used again at once."""
_REPORTED_STEPS = _MENDED_STEPS // 2
"""An electrode is reported if it was faulty for half of that time."""


class FeatureStream:
    """After each step that `push` yields, `power` has the features of the last second."""

    def __init__(
        self,
        sfreq: float,
        channels: Sequence[Channel],
        source: str,
        artefacts: Artefacts,
        earlier: FeatureStream | None = None,
    ) -> None:
        """With the `earlier` stream of the same cap, the running mean carries on."""
        check_electrodes(names(channels, Role.EEG))
        self.electrodes = placed_electrodes(names(channels, Role.EEG))
        self._sfreq, self._artefacts = sfreq, artefacts
        self._frontend = Frontend.of_channels(sfreq, channels, self.electrodes, source)
        self._waiting: Floats = np.empty((0, len(self.electrodes)))
        self._steps = 0
        self._allowances = noise_allowances(self.electrodes)
        self._recent_faults: deque[Bools] = deque(maxlen=_MENDED_STEPS)
        self._history: deque[Floats] = deque(maxlen=_HISTORY_STEPS)
        self._good_steps = np.full(len(self.electrodes), _HISTORY_STEPS)
        """For each electrode, how long ago its last fault was."""
        self._was_flat = np.zeros(len(self.electrodes), bool)
        if earlier and earlier.electrodes == self.electrodes:
            self._history, self._good_steps = earlier._history, earlier._good_steps
            self._was_flat = earlier._was_flat
        self._use(self._good_steps >= _HISTORY_STEPS)

    @property
    def samples_wanted(self) -> int:
        """About how many more samples complete the next step, and never too many."""
        later_frames = _STEP_FRAMES - 1 - len(self._waiting) // SAMPLES_PER_FRAME
        later_samples = int(later_frames * self._sfreq / FRAME_RATE_HZ)
        return self._frontend.resampler.samples_until_frame + later_samples

    @property
    def faults(self) -> dict[str, str]:
        """The electrodes that are "flat" or "noisy".

        One that only popped is left out without a word, unless a side of the head depends on it.
        """
        if self._used.all():
            return {}
        fewest = 1 if self.missing_sides else _REPORTED_STEPS
        return {
            self.electrodes[index]: "flat" if self._was_flat[index] else "noisy"
            for index in np.flatnonzero(np.sum(self._recent_faults, axis=0) >= fewest)
        }

    def set_artefacts(self, artefacts: Artefacts) -> None:
        self._artefacts = artefacts
        self._use(self._used)

    def push(self, chunk: Floats) -> Iterator[float]:
        """Take (samples, all channels), and yield the time of each step's newest sample."""
        self._waiting = np.concatenate([self._waiting, self._frontend.push(chunk)])
        while len(self._waiting) >= STEP_SAMPLES:
            step, self._waiting = self._waiting[:STEP_SAMPLES], self._waiting[STEP_SAMPLES:]
            self._add(step)
            self._steps += 1
            last_frame = self._steps * _STEP_FRAMES - 1
            yield int(last_frame * self._sfreq / FRAME_RATE_HZ) / self._sfreq

    def _add(self, step: Floats) -> None:
        flat, noisy = flat_and_noisy(step, self._allowances)
        self._good_steps = np.where(flat | noisy, 0, self._good_steps + 1)
        self._recent_faults.append(flat | noisy)
        self._was_flat = flat | (self._was_flat & ~noisy)
        used = (self._good_steps >= _HISTORY_STEPS) | (self._used & ~flat & ~noisy)
        if self.missing_sides:
            used |= self._good_steps >= _MENDED_STEPS
        self._history.append(step.copy())  # a view would keep its whole chunk in memory
        if (used != self._used).any():
            self._use(used)
        elif self.power:
            self.power.add(step[:, used])

    def _use(self, used: Bools) -> None:
        """Start again with these electrodes, from as far back as all of them were good."""
        self._used = used
        self.in_use = list(compress(self.electrodes, used))
        self.missing_sides = missing_sides(self.in_use)
        self.signals: Signals = "all" if why_no_head_model(self.in_use) else "brain"
        self.power: HandAreaPower | None = None
        """None while a side of the head is missing."""
        if not self.missing_sides:
            self.power = HandAreaPower(self.in_use, self._artefacts.at(self.in_use))
            good_steps = int(self._good_steps[used].min())
            for step in list(self._history)[-good_steps:]:
                self.power.add(step[:, used])
