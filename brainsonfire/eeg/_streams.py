"""Telling LSL streams apart, live and in XDF files."""

from collections.abc import Sequence
from typing import NamedTuple

from brainsonfire.eeg._caps import UNICORN_CHANNELS


class StreamSummary(NamedTuple):
    name: str
    kind: str
    channels: int
    sfreq: float
    host: str
    source: str = ""

    @property
    def is_eeg(self) -> bool:
        unicorn = self.kind.upper() == "DATA" and self.channels == UNICORN_CHANNELS
        return unicorn or self.kind.upper() in ("EEG", "EXG")

    def spellings(self) -> list[str]:
        """What it answers to, from the plainest to the most exact."""
        at_host = f"{self.name}@{self.host}"
        return [self.name, at_host, f"{self.name}#{self.source}", f"{at_host}#{self.source}"]

    def is_wanted(self, wanted: str) -> bool:
        return wanted in self.spellings() if wanted else self.is_eeg

    def name_among(self, streams: Sequence["StreamSummary"]) -> str:
        """The plainest name that none of the others answers to."""
        taken = {name for other in streams if other != self for name in other.spellings()}
        return next((name for name in self.spellings() if name not in taken), self.spellings()[-1])
