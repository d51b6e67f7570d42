"""The list of studies, and what each of them is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module

from brainsonfire.analysis.studies._live import LiveSong
from brainsonfire.analysis.studies._rows import Result
from brainsonfire.config import DecoderSettings
from brainsonfire.decoding.training import Training, TrainingSet, fit_model
from brainsonfire.eeg import Recording
from brainsonfire.sessions import Session

STUDIES = {
    "Play by EEG": "_live_totals:study_live",
    "Long notes": "_imagery:study_long_notes",
    "Potentials (Versteeg 2010)": "_versteeg:study_potentials",
    "Mu and beta power": "_band_power:study_band_power",
    "Left, right or rest (Grootswagers 2011)": "_grootswagers:study_methods",
    "Continuous play": "_continuous:study_play",
    "Is it the brain?": "_controls:study_controls",
    "ERD detector (\u0160obaji\u0107 and Savi\u0107)": "_erd:study_erd",
    "Mu rhythm (Vamvakousis and Ramirez)": "_melody:study_toes",
    "EMG (Grootswagers 2011)": "_grootswagers:study_emg",
}
"""By title, in the order of the page: the module in this folder, and the function in it.

The function takes a `ConditionData`. It returns a `Result`, or None if it does not apply.
"""


@dataclass
class ConditionData:
    """One condition of one session, or its blocks with one label, as a study gets it."""

    session: Session
    condition: str
    settings: DecoderSettings
    recordings: list[Recording]
    """The blocks with marked movements. Empty if the condition has only songs of long notes."""
    long_note_songs: list[Recording]
    strokes: TrainingSet | None = None
    """The recordings in folds, ready for decoding. None for toes, and if they cannot be used."""
    watching: TrainingSet | None = None
    """The same of the session's `observe` condition, unless that is this one."""
    label: str = ""
    """Empty for the whole condition."""
    live: list[LiveSong] = field(default_factory=list)
    """The songs that were played by EEG."""
    results: dict[str, Result] = field(default_factory=dict)
    """Of the studies that have run so far, by title."""
    skipped: list[str] = field(default_factory=list)
    """A study adds a sentence here if it applies, but the data do not allow all of it."""

    @cached_property
    def trainings(self) -> dict[str, Training]:
        """The paper and the tuned recipe, each trained and cross-validated on `strokes`."""
        if not self.strokes:
            return {}
        return {
            recipe: fit_model(
                self.strokes, self.settings.model_copy(update={"recipe": recipe}), with_curve=False
            )
            for recipe in ("paper", "tuned")
        }


def load_study(title: str) -> Callable[[ConditionData], Result | None]:
    module, function = STUDIES[title].split(":")
    study: Callable[[ConditionData], Result | None]
    study = getattr(import_module(f"{__package__}.{module}"), function)
    return study
