"""`bof melody`."""

from typing import Annotated

import typer

from brainsonfire import flows
from brainsonfire._base import SIMULATED_NOTE
from brainsonfire.cli._common import (
    AsJson,
    Headless,
    Headset,
    Network,
    Stream,
    report,
    say,
    settings_for,
    with_headset,
)


def melody(
    simulate: Annotated[bool, typer.Option("--simulate", help="Use the simulated player.")] = False,
    steps: Annotated[int, typer.Option(min=0, help="Stop after so many notes. 0: at esc.")] = 0,
    trial_seconds: Annotated[float, typer.Option(min=3, max=60, help="Seconds a note.")] = 10,
    midi_out: Annotated[
        str | None, typer.Option(metavar="NAME", help="Also play this port.")
    ] = None,
    headset: Headset = None,
    stream: Stream = None,
    network: Network = False,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Step a note up a scale by moving your toes, and down by resting."""
    with with_headset(headset, settings_for(stream, network)) as settings:
        notes = flows.melody.play_melody(
            settings, simulate, steps, trial_seconds, midi_out, headless, say
        )
    lines = [f"{len(notes)} notes: {' '.join(str(note['name']) for note in notes)}"]
    if simulate:
        meant = sum(note["direction"] == note["intended"] for note in notes)
        lines.append(f"{meant} went the way the player meant. {SIMULATED_NOTE}")
    report({"notes": notes, "simulated": simulate}, lines, as_json)
