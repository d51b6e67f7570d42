"""`bof report`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire.analysis import report as reporting
from brainsonfire.cli import _common
from brainsonfire.cli._common import (
    AsJson,
    FalseAlarms,
    MoreSessions,
    WhichSignals,
    progress_bar,
    settings_for,
)
from brainsonfire.flows import offline


def report(
    session: Annotated[list[Path], typer.Option(metavar="DIR...", help="The sessions to analyse.")],
    more: MoreSessions = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="The folder for the report. Default: report/ in the first session."
        ),
    ] = None,
    false_alarms: FalseAlarms = None,
    tolerance: Annotated[
        float | None,
        typer.Option(
            min=0.02,
            max=5,
            metavar="SECONDS",
            help="How far a detection may be from a stroke and still hit it. Default: what each "
            "session's model was trained with.",
        ),
    ] = None,
    signals: WhichSignals = None,
    as_json: AsJson = False,
) -> None:
    """Analyse sessions, and write the results as one HTML page.

    It repeats the analyses of the four studies that the game is built on, with controls that show
    whether the brain or something else earned the scores.
    """
    settings = settings_for().changed("decoder", signals=signals)
    with progress_bar("Analysing") as progress:
        studies, page, remarks = offline.report_sessions(
            [*session, *(more or [])], out, false_alarms, tolerance, settings, progress
        )
    document = reporting.report_as_json(studies) | {"report": str(page)}
    lines = [line for study in studies for line in reporting.study_in_words(study)]
    lines += reporting.groups_in_words(studies)
    _common.report(document, [*lines, *remarks, f"Open the report in a browser: {page}"], as_json)
