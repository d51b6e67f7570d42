"""`bof report`."""

from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from brainsonfire.cli import _common
from brainsonfire.cli._common import (
    AsJson,
    FalseAlarms,
    MoreSessions,
    Tolerance,
    progress_bar,
    settings_for,
)
from brainsonfire.errors import BofError


def report(
    session: Annotated[list[Path], typer.Option(metavar="DIR", help="One or more sessions.")],
    more: MoreSessions = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: report/ in the first.")
    ] = None,
    false_alarms: FalseAlarms = None,
    tolerance: Tolerance = None,
    as_json: AsJson = False,
) -> None:
    """Repeat the four studies' analyses, as one HTML page."""
    from brainsonfire.analysis._report import PAGE, write_report
    from brainsonfire.analysis._study import STEPS_A_CONDITION, study_session
    from brainsonfire.analysis._wording import label, verdict
    from brainsonfire.decoding._model import Model
    from brainsonfire.sessions._session import MODEL, open_sessions

    sessions, settings = open_sessions([*session, *(more or [])]), settings_for()
    if empty := [opened.folder for opened in sessions if not opened.conditions]:
        raise BofError(f"{empty[0]} has no blocks yet. Record some, or leave it out.")
    out = out or session[0] / "report"
    out.mkdir(parents=True, exist_ok=True)  # fails now, not after minutes of work
    steps, taken = sum(len(s.conditions) for s in sessions) * (STEPS_A_CONDITION + 1), count()
    with progress_bar() as progress:

        def step(doing: str) -> None:
            progress(doing, next(taken) / steps)

        studies = []
        for opened in sessions:
            seconds = tolerance
            with suppress(BofError):  # by default, judge as this session's model was judged
                seconds = seconds or Model.load(opened.folder / MODEL).card.tolerance_seconds
            chosen = settings.changed(
                "decoder",
                false_alarms_per_min=false_alarms,
                tolerance_ms=seconds and 1000 * seconds,
            )
            studies.append(study_session(opened, chosen.decoder, step))
        numbers = write_report(studies, out, step)
    lines = [
        line
        for own in numbers["participants"]
        for line in [label(own), *(f"  {w}" for part in verdict(own) for w in part)]
    ]
    _common.report(
        numbers | {"report": str(out / PAGE)}, [*lines, f"The report is {out / PAGE}"], as_json
    )
