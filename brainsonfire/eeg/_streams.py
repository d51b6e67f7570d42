"""Telling LSL streams apart, live and in XDF files."""

from collections.abc import Sequence
from typing import NamedTuple

from brainsonfire.eeg._caps import UNICORN_CHANNELS


class StreamSummary(NamedTuple):
    """What an LSL stream says about itself. `kind` is its type, and `source` its source id."""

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
        """The names by which a user can select this stream, from the shortest to the most exact."""
        at_host = f"{self.name}@{self.host}"
        return [self.name, at_host, f"{self.name}#{self.source}", f"{at_host}#{self.source}"]

    def is_wanted(self, wanted: str) -> bool:
        """Whether `wanted` names this stream. An empty name selects any EEG stream."""
        return wanted in self.spellings() if wanted else self.is_eeg

    def name_among(self, streams: Sequence["StreamSummary"]) -> str:
        """The shortest name that selects this stream and none of the others."""
        taken = {name for other in streams if other != self for name in other.spellings()}
        return next((name for name in self.spellings() if name not in taken), self.spellings()[-1])
