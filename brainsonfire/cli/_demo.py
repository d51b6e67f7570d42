"""`bof demo`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire import flows
from brainsonfire._base import command_line
from brainsonfire.cli._common import AsJson, Headless, Record, refuse_unused, say, settings_for
from brainsonfire.cli._played import report_played
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind, Lane
from brainsonfire.flows import players


def demo(
    physionet: Annotated[
        bool,
        typer.Option(
            "--physionet",
            help="Replay a real person's imagined hands, fetched from PhysioNet. A number from 1 "
            "to 109 after it chooses the person.",
        ),
    ] = False,
    person: Annotated[str | None, typer.Argument(metavar="[PERSON]", hidden=True)] = None,
    recording: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Replay this recording of imagined hands. Its cues are the notes."
        ),
    ] = None,
    left: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CODE",
            help="The recording's cue for the left hand. Default: events named left.",
        ),
    ] = None,
    right: Annotated[
        list[str] | None, typer.Option(metavar="CODE", help="The same for the right hand.")
    ] = None,
    imagery: Annotated[
        bool, typer.Option("--imagery", help="Let the simulated player imagine, and not drum.")
    ] = False,
    versus: Annotated[
        InputKind | None,
        typer.Option(
            metavar="INPUT",
            help="Play against the demo, with any input that `bof play --input` takes.",
        ),
    ] = None,
    record: Record = None,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Watch a recorded or simulated brain play, with no hardware.

    With --physionet or --recording, a real person's recording plays by imagined hands. Otherwise a
    simulated drummer plays. The decoder and the game are the real ones in either case.
    """
    if person and not physionet:
        raise BofError(f"'{person}' is not expected here. Only --physionet takes a person.")
    if physionet + bool(recording) + imagery > 1:
        raise BofError("Choose one of --physionet, --recording and --imagery.")
    if not recording:
        refuse_unused({"--left": left, "--right": right}, "--recording")
    if record and (physionet or recording):
        cure = command_line("bof", "import", recording or "FILE", "--session", record)
        raise BofError(f"A replay is not recorded again. To keep it as a session: {cure}")
    settings, opponent = settings_for(), None
    if versus:
        # At the demo, the opponent is the user, with the user's own offset.
        opponent = players.Player(input=versus, is_second=True, settings=settings)
    if physionet:
        recording = players.PhysionetRun.of_person(person).fetch(say)
    kind = InputKind.IMAGERY if imagery else InputKind.EEG
    simulated = players.Player(input=kind, simulated=True, record=record, settings=settings)
    if recording:
        codes = {Lane.LEFT: left or [], Lane.RIGHT: right or []}
        played = flows.play.run_recorded_demo(recording, codes, opponent, settings, headless, say)
    else:
        played = flows.play.run_demo(simulated, opponent, headless, say)
    report_played(played, as_json)
    say(flows.play.next_steps_in_words())
