"""`bof import`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire._base import command_line
from brainsonfire.cli._common import (
    AsJson,
    BoardOfFile,
    Participant,
    SessionFolder,
    Stream,
    report,
    say,
    settings_for,
)
from brainsonfire.events import Lane
from brainsonfire.flows import offline

_Codes = Annotated[
    list[str] | None, typer.Option(metavar="CODE", help="The event code of this hand; repeatable.")
]


def import_(
    files: Annotated[
        list[Path],
        typer.Argument(help="Any format that MNE reads, XDF, a headset's table or a BIDS folder."),
    ],
    session: SessionFolder,
    left: _Codes = None,
    right: _Codes = None,
    shift: Annotated[float, typer.Option(help="Seconds from each event to its movement.")] = 0.0,
    condition: Annotated[
        str, typer.Option(help="real, air, imagined, observe, toes or imagined-toes.")
    ] = "real",
    events: Annotated[
        list[Path] | None,
        typer.Option(metavar="TABLE", help="A CSV or TSV of events, one per file."),
    ] = None,
    events_from: Annotated[
        str, typer.Option(metavar="NAME", help="Which channel or stream, if several have events.")
    ] = "",
    unit: Annotated[
        str | None, typer.Option(help="V, mV, uV, nV or such as 0.1uV, where the file is unclear.")
    ] = None,
    board: BoardOfFile = None,
    stream: Stream = None,
    participant: Participant = "",
    as_json: AsJson = False,
) -> None:
    """Add recordings to a session, one block a file."""
    from brainsonfire.eeg import Role, names
    from brainsonfire.sessions import EventChoice

    settings = settings_for(stream).changed("eeg", unit=unit, board=board)
    choice = EventChoice(
        {Lane.LEFT: left or [], Lane.RIGHT: right or []}, shift, source=events_from
    )
    blocks, lines = [], []
    for recording in offline.import_files(
        files, events or [], choice, condition, session, participant, settings, say
    ):
        hands = {
            str(lane): sum(m.usable and m.lane == lane for m in recording.movements)
            for lane in Lane
        }
        eeg, sfreq, seconds = (
            names(recording.channels, Role.EEG),
            recording.sfreq,
            recording.seconds,
        )
        blocks.append({"sfreq": sfreq, "channels": eeg, "seconds": seconds} | hands)
        lines.append(
            f"{recording.name}: {len(eeg)} EEG channels at {sfreq:g} Hz, {seconds:.0f} s, "
            f"{hands['left']} left and {hands['right']} right."
        )
    lines.append(f"Next: {command_line('bof', 'train', '--session', session)}")
    report({"session": str(session), "blocks": blocks}, lines, as_json)
