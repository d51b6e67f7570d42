"""`bof monitor`."""

from typing import Annotated

import typer

from brainsonfire._base import counted, end_with_parent, tell_parent
from brainsonfire.cli._common import (
    AsChild,
    AsJson,
    Headless,
    Network,
    Stream,
    report,
    say,
    settings_for,
)
from brainsonfire.flows import rig


def monitor(
    stream: Stream = None,
    seconds: Annotated[
        float | None,
        typer.Option(
            min=0, metavar="N", help="Stop after this long. Default: when the window is closed."
        ),
    ] = None,
    channels: Annotated[
        str,
        typer.Option(
            metavar="NAMES",
            help="The channels to keep in sight, with commas. Default: C3, Cz, C4 and the EMG.",
        ),
    ] = "",
    network: Network = False,
    headless: Headless = False,
    as_json: AsJson = False,
    child: AsChild = False,
) -> None:
    """Open the operator's window: live EEG, the block and alerts.

    It reads the EEG and the game over LSL, so it can run on another computer, and can be opened
    and closed during a block. It works with no game too.
    """
    if child:
        end_with_parent()
    alerts = rig.run_monitor(
        settings_for(stream, network),
        (lambda words: tell_parent("remark", words)) if child else say,
        seconds=seconds,
        channels=[name.strip() for name in channels.split(",") if name.strip()],
        headless=headless,
    )
    listed = [alert._replace(time=round(alert.time, 3))._asdict() for alert in alerts]
    report({"alerts": listed}, [f"{counted(len(alerts), 'alert')}."], as_json)
