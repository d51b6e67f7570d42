"""The electrodes of the `rhythms` classifier, and those of its control."""

import re
from collections.abc import Sequence
from typing import NamedTuple, Self

from brainsonfire._base import Floats
from brainsonfire.decoding.recipes import rhythm_channels
from brainsonfire.eeg import Recording, Role, names

_BACK_OF_THE_HEAD = re.compile(r"(PO|O|I)(z|\d+)")


class Electrodes(NamedTuple):
    motor: list[str]
    back: list[str]
    """Over the visual cortex, which sees the cue. Empty if the cap has none there."""

    @classmethod
    def of(cls, recordings: Sequence[Recording]) -> Self:
        """Of the EEG channels that all the recordings have."""
        caps = [names(recording.channels, Role.EEG) for recording in recordings]
        shared = [name for name in caps[0] if all(name in cap for cap in caps)]
        return cls(rhythm_channels(shared), list(filter(_BACK_OF_THE_HEAD.fullmatch, shared)))

    @property
    def names(self) -> list[str]:
        return self.motor + self.back

    def pick(self, samples: Floats, wanted: Sequence[str]) -> Floats:
        """Some columns of samples that have one for each of `names`."""
        return samples[:, [self.names.index(name) for name in wanted]]
