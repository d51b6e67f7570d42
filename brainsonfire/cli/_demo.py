"""`bof demo`."""

from typing import Annotated

import typer

from brainsonfire import flows
from brainsonfire.cli._common import AsJson, Headless, Record, say, settings_for
from brainsonfire.cli._played import report_played
from brainsonfire.events import InputKind
from brainsonfire.flows import players


def demo(
    versus: Annotated[
        InputKind | None,
        typer.Option(
            metavar="INPUT",
            help="Play against the simulated drummer, with keyboard, midi-drums, eeg, socket or "
            "auto.",
        ),
    ] = None,
    record: Record = None,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Watch a simulated drummer play by EEG. It needs no hardware.

    The EEG is simulated. The training, the decoder and the game are the real ones.
    """
    settings, opponent = settings_for(), None
    drummer = players.Player(input=InputKind.EEG, simulated=True, record=record, settings=settings)
    if versus:
        # At the demo, the opponent is the user, with the user's own offset.
        opponent = players.Player(input=versus, is_second=True, settings=settings)
    report_played(flows.play.run_demo(drummer, opponent, headless, say), as_json)
    say(flows.play.next_steps_in_words())
