"""The start of the one causal path: from any amplifier's samples to clean ones at 128 Hz."""

import re
from collections.abc import Sequence

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.decoding.signal._resample import FAST_RATE_HZ, Resampler
from brainsonfire.eeg import Channel, Iir, Recording, are_biosemi_labels, label_key, notch_at
from brainsonfire.errors import BofError

_HIGH_PASS_HZ = 0.1
_LARGEST_STEP_MICROVOLTS = 1000.0
_LARGEST_VALUE = 1e9
_SECTIONS = np.array(
    [
        [1, 0, 0, 1, -np.exp(-2 * np.pi * _HIGH_PASS_HZ / FAST_RATE_HZ), 0],
        *(notch_at(mains, 6, FAST_RATE_HZ) for mains in (50, 60)),
    ]
)


def pick(channels: Sequence[Channel], wanted: Sequence[str], source: str) -> list[int]:
    """The columns of the wanted channels."""
    columns = {channel.name.lower(): index for index, channel in enumerate(channels)}
    # An older model knows a dense Biosemi cap or a Unicorn by its labels, in which C3 is no place.
    by_label = {label_key(channel.label).lower(): index for index, channel in enumerate(channels)}
    if are_biosemi_labels(wanted):
        columns = by_label
    elif all(re.fullmatch(r"Ch\d+", name) for name in wanted):
        columns = by_label | columns
    if missing := [name for name in wanted if name.lower() not in columns]:
        raise BofError(
            f"{source} lacks channels that the model uses: {', '.join(missing)}. "
            "Use the cap that it was trained with, or train on this one."
        )
    return [columns[name.lower()] for name in wanted]


class Frontend:
    def __init__(self, sfreq: float, columns: Sequence[int], microvolts: Sequence[float]) -> None:
        self._columns, self._microvolts = np.array(columns), np.array(microvolts)
        self.resampler = Resampler(sfreq)
        self._filter = Iir(_SECTIONS)
        self._last_input = np.zeros(len(columns))
        self._last_output: Floats | None = None

    @classmethod
    def of_channels(
        cls, sfreq: float, channels: Sequence[Channel], wanted: Sequence[str], source: str
    ) -> "Frontend":
        columns = pick(channels, wanted, source)
        return cls(sfreq, columns, [channels[column].microvolts for column in columns])

    def push(self, chunk: Floats) -> Floats:
        """Take (samples, all channels); return (4 x frames, picked channels) in microvolts."""
        fast = self.resampler.push(self._held(chunk.take(self._columns, axis=1))) * self._microvolts
        if not len(fast):
            return fast
        # A high-pass made of a difference and a leaky sum. Offsets never enter it, and a channel
        # that hits the rail does not ring for a quarter of a minute.
        steps = fast.copy()
        steps[1:] -= fast[:-1]
        steps[0] -= fast[0] if self._last_output is None else self._last_output
        self._last_output = fast[-1]
        steps[np.abs(steps) > _LARGEST_STEP_MICROVOLTS] = 0
        return self._filter(steps)

    def _held(self, chunk: Floats) -> Floats:
        """In place of NaN or infinity, the channel's last real value."""
        if not len(chunk):
            return chunk
        if not -_LARGEST_VALUE < float(chunk.min()) <= float(chunk.max()) < _LARGEST_VALUE:
            joined = np.vstack([self._last_input, chunk])
            rows = np.where(np.abs(joined) < _LARGEST_VALUE, np.arange(len(joined))[:, None], 0)
            chunk = np.take_along_axis(joined, np.maximum.accumulate(rows), axis=0)[1:]
        self._last_input = chunk[-1]
        return chunk


def through_frontend(stretch: Recording, wanted: Sequence[str]) -> Floats:
    """The wanted channels of a whole unbroken stretch, at 128 Hz."""
    frontend = Frontend.of_channels(stretch.sfreq, stretch.channels, wanted, stretch.name)
    return np.concatenate([frontend.push(chunk) for chunk in stretch.chunks()])
