"""`bof demo`."""

from typing import Annotated

import typer

from brainsonfire import flows
from brainsonfire.cli._common import AsJson, Headless, Record, say, settings_for
from brainsonfire.cli._play import InputKind, report_played


def demo(
    versus: Annotated[
        InputKind | None, typer.Option(help="Play against it with this input.")
    ] = None,
    record: Record = None,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Watch a simulated drummer play by EEG, or play against it. Needs no hardware."""
    report_played(flows.run_demo(settings_for(), record, versus, headless, say), as_json)
