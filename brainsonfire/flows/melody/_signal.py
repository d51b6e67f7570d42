"""The live EEG of the melody's electrodes, cut into trials."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.decoding.classifiers import WINDOW_SECONDS, MuPower
from brainsonfire.decoding.signal import FAST_RATE_HZ, Frontend
from brainsonfire.eeg.lsl import LslSource
from brainsonfire.errors import BofError
from brainsonfire.ui.screens import PLOT_POINTS

_MOST_SPOILT_TRIALS = 3  # in a row, when nobody is there to mend the stream or to stop
_LEAST_SHARE_HEARD = 0.85  # the rest may still be on its way; of a 3 s trial, one window is left


class TrialSignal:
    """Keeps the samples since the trial began, and knows whether the stream failed meanwhile."""

    def __init__(self, source: LslSource, channels: Sequence[str], attended: bool) -> None:
        self._source, self._attended = source, attended
        self._frontend = Frontend.of_channels(
            source.sfreq, source.channels, channels, f"The stream '{source.name}'"
        )
        self._mu_power, self._spoilt_in_a_row = MuPower(), 0
        self.power: deque[float] = deque(maxlen=PLOT_POINTS)
        """The recent logarithms of the mu power, for the screen."""
        self.samples: Floats = np.empty((0, len(channels)))
        """(samples, channels) of this trial so far, in microvolts at the front end's rate."""
        self.spoilt = False

    def begin_trial(self) -> None:
        self.update()  # what has been waiting is from before the trial
        self.samples, self.spoilt = self.samples[:0], False

    def update(self) -> str | None:
        """Take in what has arrived. Returns what is wrong with the stream, if anything."""
        parts = [self.samples]
        while chunk := self._source.pull(timeout=0):
            parts.append(self._frontend.push(chunk.samples))
            ends, features = self._mu_power.push(parts[-1])
            self.power.extend(float(row.mean()) for row in features[ends > WINDOW_SECONDS])
        self.samples = np.concatenate(parts)
        problem = self._source.problem()
        self.spoilt |= bool(problem)
        return problem

    def end_trial(self, seconds: float) -> bool:
        """Whether the trial, which took this long, can be used. If not, it needs another go."""
        self.update()
        is_whole = len(self.samples) >= _LEAST_SHARE_HEARD * seconds * FAST_RATE_HZ
        usable = is_whole and not self.spoilt
        self._spoilt_in_a_row = 0 if usable else self._spoilt_in_a_row + 1
        if self._spoilt_in_a_row >= _MOST_SPOILT_TRIALS and not self._attended:
            raise BofError(
                self._source.problem() or "The stream keeps stalling. Check the amplifier."
            )
        return usable
