"""`bof replay`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire import flows
from brainsonfire.cli._common import AsJson, Headless, say, settings_for
from brainsonfire.cli._played import report_played


def replay(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="FILE", help="A replay file. Every play saves one. Default: the newest."
        ),
    ] = None,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Watch an earlier play again.

    With --headless, it only works out the score again.
    """
    report_played(flows.play.watch_replay(file, settings_for(), headless, say), as_json)
