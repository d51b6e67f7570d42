"""Runs of PhysioNet's EEG Motor Movement/Imagery Dataset (Schalk et al. 2004)."""

import re
from pathlib import Path
from typing import NamedTuple, Self

from brainsonfire._base import Say
from brainsonfire.decoding.imagery import DEFAULT_PHYSIONET_PERSON
from brainsonfire.errors import BofError
from brainsonfire.events import Lane

_PEOPLE = 109
_IMAGINED_HANDS, _MOVED_HANDS = (4, 8, 12), (3, 7, 11)  # the other runs are of fists and feet
_FILE_NAME = re.compile(r"S(\d{3})R(\d{2})\.edf", re.IGNORECASE)


class PhysionetRun(NamedTuple):
    """One of a person's fourteen runs. By default, their first of imagined hands."""

    person: int
    run: int = _IMAGINED_HANDS[0]

    @classmethod
    def of_file(cls, path: Path) -> Self | None:
        """The run that a file is, if it has kept PhysioNet's name."""
        named = _FILE_NAME.fullmatch(path.name)
        return cls(int(named[1]), int(named[2])) if named else None

    @classmethod
    def of_person(cls, person: str | None) -> Self:
        """`person` is as the user typed it: 7, or S007. The default is one whom no weights saw."""
        if person is None:
            return cls(DEFAULT_PHYSIONET_PERSON)
        number = re.fullmatch(r"[Ss]?([0-9]{1,3})", person)
        if not (number and 1 <= int(number[1]) <= _PEOPLE):
            raise BofError(f"PhysioNet has no person '{person}'. Choose from 1 to {_PEOPLE}.")
        return cls(int(number[1]))

    @property
    def codes(self) -> dict[Lane, list[str]] | None:
        """The cues for each hand, or None if this run is not of left and right hands."""
        of_hands = self.run in _IMAGINED_HANDS + _MOVED_HANDS
        return {Lane.LEFT: ["T1"], Lane.RIGHT: ["T2"]} if of_hands else None

    def in_words(self) -> str:
        moved = " (hands really moved)" * (self.run in _MOVED_HANDS)
        return f"PhysioNet person {self.person}, run {self.run}{moved}"

    def fetch(self, say: Say) -> Path:
        """The run's file in MNE's data folder, to which it is downloaded if it is not there."""
        import mne
        from mne.datasets import eegbci

        say(
            f"Fetching {self.in_words()} (2.5 MB) from physionet.org, unless MNE's data folder has "
            "it already. The data are by Schalk et al. 2004, under the Open Data Commons "
            "Attribution licence."
        )
        try:
            with mne.use_log_level("error"):
                return Path(eegbci.load_data(self.person, self.run, update_path=False)[0])
        except (OSError, ValueError) as error:  # a failed connection, folder or checksum
            raise BofError(
                f"Could not fetch S{self.person:03}R{self.run:02}.edf from PhysioNet: "
                f"{error!s:.160}\nCheck the connection, or get the file yourself and give it to "
                "--recording. `bof demo --imagery` needs no network."
            ) from error
