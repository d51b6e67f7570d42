"""Studying sessions, and writing their report."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from brainsonfire._base import Progress
from brainsonfire.analysis.report import (
    PAGE,
    findings_in_words,
    online_in_words,
    participant_label,
    write_report,
)
from brainsonfire.analysis.studies import STEPS_A_CONDITION, Numbers, study_session
from brainsonfire.config import Settings
from brainsonfire.decoding import load_model
from brainsonfire.errors import BofError
from brainsonfire.sessions import MODEL, open_sessions


class Reported(NamedTuple):
    numbers: Numbers
    page: Path
    findings: list[str]
    """In plain words."""


def report_sessions(
    folders: Sequence[Path],
    out: Path | None,
    false_alarms: float | None,
    tolerance: float | None,
    settings: Settings,
    progress: Progress,
) -> Reported:
    """Without a `tolerance` in seconds, each session is judged as its model was."""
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
    numbers, findings = write_report(studies, out, step), []
    for own in numbers["participants"]:
        findings += [
            participant_label(own),
            *(f"  {line}" for line in online_in_words(own["online"] or {})),
            *(f"  {w}" for part in findings_in_words(own) for w in part),
        ]
    return Reported(numbers, out / PAGE, findings)
