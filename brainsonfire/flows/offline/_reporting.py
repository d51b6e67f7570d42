"""Studying sessions, and writing their report."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from brainsonfire._base import Progress
from brainsonfire.analysis.report import PAGE, write_report
from brainsonfire.analysis.studies import STEPS_A_CONDITION, Study, study_session, tell_apart
from brainsonfire.config import Settings
from brainsonfire.decoding import load_model
from brainsonfire.errors import BofError
from brainsonfire.sessions import MODEL, open_sessions


class Reported(NamedTuple):
    studies: list[Study]
    """The results of each session."""
    page: Path
    """The report's HTML file."""


def report_sessions(
    folders: Sequence[Path],
    out: Path | None,
    false_alarms: float | None,
    tolerance: float | None,
    settings: Settings,
    progress: Progress,
) -> Reported:
    """Analyse the sessions, and write one report into `out`, or into the first one's `report`.

    `tolerance` is the most seconds between a movement and a detection that hits it. If it is
    None, each session uses the tolerance that its model was trained with.
    """
    sessions = open_sessions(folders)
    if empty := [session.folder for session in sessions if not session.conditions]:
        raise BofError(f"{empty[0]} has no blocks yet. Record some, or leave it out.")
    out = out or folders[0] / "report"
    out.mkdir(parents=True, exist_ok=True)  # fails now, not after minutes of work
    steps, taken = sum(len(s.conditions) for s in sessions) * (STEPS_A_CONDITION + 1), count()

    def step(doing: str) -> None:
        progress(doing, next(taken) / steps)

    studies = []
    for session in sessions:
        seconds = tolerance
        with suppress(BofError):
            seconds = seconds or load_model(session.folder / MODEL).card.tolerance_seconds
        chosen = settings.changed(
            "decoder", false_alarms_per_min=false_alarms, tolerance_ms=seconds and 1000 * seconds
        )
        studies.append(study_session(session, chosen.decoder, step))
    studies = tell_apart(studies)
    write_report(studies, out, step)
    return Reported(studies, out / PAGE)
