"""`bof melody`."""

from contextlib import ExitStack, closing
from typing import Annotated

import typer

from brainsonfire.cli._common import (
    SIMULATED_NOTE,
    AsJson,
    Headless,
    Network,
    Stream,
    report,
    say,
    settings_for,
)

_UNATTENDED_STEPS = 6


def melody(
    simulate: Annotated[bool, typer.Option("--simulate", help="Use the simulated player.")] = False,
    steps: Annotated[int, typer.Option(min=0, help="Stop after so many notes. 0: at esc.")] = 0,
    trial_seconds: Annotated[float, typer.Option(min=3, max=60, help="Seconds a note.")] = 10,
    midi_out: Annotated[
        str | None, typer.Option(metavar="NAME", help="Also play this port.")
    ] = None,
    stream: Stream = None,
    network: Network = False,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Step a note up a scale by moving your toes, and down by resting."""
    from brainsonfire.cli._melody_session import MelodySession, open_midi_out
    from brainsonfire.cli._set_up import simulated_amplifier
    from brainsonfire.eeg._inlet import LslSource
    from brainsonfire.ui._stage import Stage

    notes: list[dict[str, object]] = []
    with (
        Stage(settings_for(stream, network), headless, say, simulate) as stage,
        ExitStack() as stack,
    ):
        port = stack.enter_context(open_midi_out(midi_out)) if midi_out is not None else None
        amplifier = simulated_amplifier(stage, stack) if simulate else None
        source = stack.enter_context(closing(LslSource(stage.settings.eeg)))
        session = MelodySession(stage, source, amplifier, port, trial_seconds)
        if session.calibrate():
            for note in session.play(steps or (0 if stage.window.visible else _UNATTENDED_STEPS)):
                notes.append(note)
                say(f"{note['direction']}: {note['name']}")
    lines = [f"{len(notes)} notes: {' '.join(str(note['name']) for note in notes)}"]
    if simulate:
        meant = sum(note["direction"] == note["intended"] for note in notes)
        lines.append(f"{meant} went the way the player meant. {SIMULATED_NOTE}")
    report({"notes": notes, "simulated": simulate}, lines, as_json)
