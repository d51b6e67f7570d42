"""Reading PhysioNet's EEG Motor Movement/Imagery Dataset, from a folder or by download.

https://physionet.org/content/eegmmidb/ (Schalk et al. 2004; Goldberger et al. 2000).
"""

from collections.abc import Sequence
from pathlib import Path

from brainsonfire.config import load_defaults
from brainsonfire.eeg import Recording
from brainsonfire.eeg.files import read_recording
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions import EventChoice, read_import

PEOPLE = range(1, 110)
_REST_RUN = 1


def person_name(person: int) -> str:
    return f"S{person:03}"


def read_runs(
    folder: Path | None, person: int, runs: Sequence[int], shift_seconds: float = 0.0
) -> list[Recording]:
    """The runs, with a movement `shift_seconds` after each cue. With no folder, MNE fetches."""
    paths = [_find(folder, person, run) for run in runs] if folder else _fetch(person, runs)
    cues = EventChoice({Lane.LEFT: ["T1"], Lane.RIGHT: ["T2"]}, shift_seconds)
    return [read_import(path, None, cues, load_defaults().eeg)[0] for path in paths]


def read_rest(folder: Path | None, person: int) -> Recording:
    """The minute of rest with open eyes, which has no cues."""
    path = _find(folder, person, _REST_RUN) if folder else _fetch(person, [_REST_RUN])[0]
    return read_recording(path, load_defaults().eeg).recording


def _find(folder: Path, person: int, run: int) -> Path:
    """At any depth, because MNE keeps its downloads several folders down."""
    name = f"{person_name(person)}R{run:02}.edf"
    if path := min(folder.rglob(name), default=None):
        return path
    raise BofError(f"There is no {name} in or below {folder}. Check --data and --people.")


def _fetch(person: int, runs: Sequence[int]) -> list[Path]:
    from mne.datasets import eegbci

    try:
        # By position: MNE has renamed the first argument from `subject` to `subjects`.
        # Without `update_path`, it would stop to ask about changing its configuration.
        return [Path(path) for path in eegbci.load_data(person, list(runs), update_path=False)]
    except OSError as error:
        raise BofError(
            f"Cannot fetch {person_name(person)} from PhysioNet: {error}. "
            "If you have the files, give their folder as --data."
        ) from error
