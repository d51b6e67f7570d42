"""`bof import`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire._base import command_line, counted
from brainsonfire.cli._common import (
    AsJson,
    BoardOfFile,
    Participant,
    report,
    say,
    settings_for,
)
from brainsonfire.events import Lane
from brainsonfire.flows import offline


def import_(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE",
            help="Recordings in any format that MNE reads, XDF files, a headset's tables, or a "
            "BIDS folder.",
        ),
    ],
    session: Annotated[
        Path, typer.Option(metavar="DIR", help="The session to make, or to add to.")
    ],
    left: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CODE",
            help="The event that marks a left stroke. Repeat the option for several. Default: "
            "events named left.",
        ),
    ] = None,
    right: Annotated[
        list[str] | None, typer.Option(metavar="CODE", help="The same for a right stroke.")
    ] = None,
    shift: Annotated[
        float,
        typer.Option(
            metavar="SECONDS",
            help="How long after its event each stroke comes, as when the event is a cue.",
        ),
    ] = 0.0,
    condition: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="What the person did: real (drumming, the default), air, imagined, observe, "
            "toes, imagined-toes or rest.",
        ),
    ] = None,
    label: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="Your own name for these blocks, which the report compares."
        ),
    ] = "",
    events: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="TABLE",
            help="Take the events from this CSV or TSV table. Repeat the option for each "
            "recording.",
        ),
    ] = None,
    events_from: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="The channel or stream to take the events from, if several have some.",
        ),
    ] = "",
    unit: Annotated[
        str | None,
        typer.Option(
            metavar="UNIT",
            help="The unit of the file's numbers: V, mV, uV, nV, or a step such as 0.1uV.",
        ),
    ] = None,
    board: BoardOfFile = None,
    stream: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The EEG stream to take from an XDF file that has several."
        ),
    ] = None,
    participant: Participant = "",
    as_json: AsJson = False,
) -> None:
    """Add recordings from other programs to a session.

    Each file becomes one block of the session. Its events must say when each hand moved. A
    LabRecorder file with the game's events needs no options, and gives the blocks that were played.
    """
    from brainsonfire.decoding.imagery import long_notes_of
    from brainsonfire.eeg import Role, names
    from brainsonfire.sessions import EventChoice

    settings = settings_for(stream).changed("eeg", unit=unit, board=board)
    choice = EventChoice(
        {Lane.LEFT: left or [], Lane.RIGHT: right or []}, shift, source=events_from
    )
    blocks, lines, is_imagery = [], [], False
    for block in offline.import_files(
        files, events or [], choice, condition, session, participant, settings, say, label.strip()
    ):
        recording = block.recording
        hands = {
            str(lane): sum(m.usable and m.lane == lane for m in recording.movements)
            for lane in Lane
        }
        eeg, sfreq, seconds = (
            names(recording.channels, Role.EEG),
            recording.sfreq,
            recording.seconds,
        )
        is_imagery |= block.condition == "imagined" and bool(long_notes_of(recording))
        decisions = sum(event.kind == "decision" for event in block.events or ())
        kind = {"condition": block.condition, "label": block.label, "status": block.status}
        signal = {"sfreq": sfreq, "channels": eeg, "seconds": seconds}
        blocks.append(signal | hands | kind | {"decisions": decisions})
        about = [block.condition, block.label, "set aside" * (block.status == "set-aside")]
        played = f" ({', '.join(filter(None, about))})" if block.events is not None else ""
        lines.append(
            f"{recording.name}{played}: {counted(len(eeg), 'EEG channel')} at {sfreq:g} Hz, "
            f"{seconds:.0f} s, "
            f"{hands['left']} left and {hands['right']} right."
            + f" The decoder made {counted(decisions, 'decision')}."
            * bool(decisions)
        )
    train = ["train", "--session", session, *["--recipe", "imagery"] * is_imagery]
    lines.append(f"Next: {command_line('bof', *train)}")
    report({"session": str(session), "blocks": blocks}, lines, as_json)
