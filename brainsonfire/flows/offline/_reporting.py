"""Studying sessions, and writing their report."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

from brainsonfire._base import Progress
from brainsonfire.analysis.report import PAGE, write_report, written_report
from brainsonfire.analysis.studies import STEPS_A_PART, Study, parts_of, study_session, tell_apart
from brainsonfire.config import Settings
from brainsonfire.decoding import load_model
from brainsonfire.errors import BofError
from brainsonfire.sessions import MODEL, open_sessions


class Reported(NamedTuple):
    studies: list[Study]
    """The results of each session."""
    page: Path
    """The report's HTML file."""
    remarks: list[str]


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
    if empty := next((session for session in sessions if not session.conditions), None):
        cure = f"{empty.folder} has no blocks yet. Record some, or leave it out."
        raise BofError(" ".join([cure, *empty.remarks]))
    out = out or folders[0] / "report"
    out.mkdir(parents=True, exist_ok=True)  # fails now, not after minutes of work
    written_report(out)  # and so does a report.json that must not be written over
    steps, taken = sum(len(parts_of(s)) for s in sessions) * (STEPS_A_PART + 1), count()

    def step(doing: str) -> None:
        progress(doing, next(taken) / steps)

    studies, remarks = [], []
    for session in sessions:
        seconds = tolerance
        if not seconds and (session.folder / MODEL).exists():
            try:
                seconds = load_model(session.folder / MODEL).card.tolerance_seconds
            except BofError as error:
                remarks.append(f"{error} The tolerance in your settings was used instead.")
        chosen = settings.changed(
            "decoder", false_alarms_per_min=false_alarms, tolerance_ms=seconds and 1000 * seconds
        )
        studies.append(study_session(session, chosen.decoder, step))
    studies = tell_apart(studies)
    write_report(studies, out, step)
    if doubtful := written_report(out).doubtful_figures:
        remarks.append(
            f"Not of this report, and left in {out / 'figures'}: "
            f"{', '.join(file.name for file in doubtful)}. Delete any that are of an earlier one."
        )
    return Reported(studies, out / PAGE, remarks)
