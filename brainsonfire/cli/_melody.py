"""`bof melody`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from brainsonfire import flows
from brainsonfire._base import SIMULATED_NOTE, counted
from brainsonfire.cli._common import (
    AsJson,
    Headless,
    Headset,
    Network,
    Participant,
    Record,
    Stream,
    refuse_unused,
    report,
    say,
    settings_for,
    with_headset,
)
from brainsonfire.events import InputKind

if TYPE_CHECKING:
    from brainsonfire.flows.melody import Forecast, MelodyNote


class MelodyRecipe(StrEnum):
    RHYTHMS = "rhythms"
    PAPER = "paper"


def melody(
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Use a simulated player, who needs no hardware.")
    ] = False,
    steps: Annotated[
        int,
        typer.Option(
            min=0,
            metavar="N",
            help="Stop after this many notes. Default: at Esc, or after 6 without a window.",
        ),
    ] = 0,
    trial_seconds: Annotated[
        float,
        typer.Option(
            min=3,
            max=60,
            metavar="SECONDS",
            help="The length of a calibration trial, and the longest wait for a note.",
        ),
    ] = 10,
    trials: Annotated[
        int,
        typer.Option(
            min=6,
            max=200,
            metavar="N",
            help="How many calibration trials to record at a time, from 6 to 200.",
        ),
    ] = 6,
    recipe: Annotated[
        MelodyRecipe,
        typer.Option(
            metavar="NAME",
            help="Either rhythms, which answers as soon as it is sure, or paper, the published "
            "method, which waits the whole time.",
        ),
    ] = MelodyRecipe.RHYTHMS,
    midi_out: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Also send the notes to this MIDI port, for a synthesiser."
        ),
    ] = None,
    midi_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the melody as a MIDI file.")
    ] = None,
    record: Record = None,
    participant: Participant = "",
    headset: Headset = None,
    stream: Stream = None,
    network: Network = False,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Play a melody by EEG: move your toes to go up, rest to go down.

    It begins with a short calibration of its own, so it needs no model.
    """
    if not record:
        refuse_unused({"--participant": participant}, "--record")
    options = flows.melody.MelodyOptions(
        by_paper=recipe == MelodyRecipe.PAPER,
        trials=trials,
        trial_seconds=trial_seconds,
        steps=steps,
        midi_out=midi_out,
        midi_file=midi_file,
        headless=headless,
    )
    with with_headset(headset, settings_for(stream, network)) as settings:
        # The melody fits its own classifier, so the player needs no model and no decoder.
        player = flows.players.Player(
            input=InputKind.KEYBOARD,
            settings=settings,
            participant=participant,
            record=record,
            simulated=simulate,
        )
        played = flows.melody.play_melody(player, options, say)
    notes = played.notes
    lines = [f"{counted(len(notes), 'note')}: {' '.join(note.name for note in notes)}"]
    if simulate:
        meant = sum(note.direction == note.intended for note in notes)
        lines.append(f"{meant} went the way the player meant. {SIMULATED_NOTE}")
    if midi_file:
        lines.append(f"Saved as {midi_file}." if notes else f"{midi_file} was not written.")
    result = {
        "notes": list(map(_note_as_json, notes)),
        "simulated": simulate,
        "recipe": recipe.value,
        "channels": played.channels,
        "calibration": _forecast_as_json(played.forecast) if played.forecast else None,
    }
    report(result, lines, as_json)


def _note_as_json(note: "MelodyNote") -> dict[str, object]:
    return {
        "direction": note.direction,
        "pitch": note.pitch,
        "name": note.name,
        "time": round(note.time, 3),
        "sure": note.sure,
        **({"intended": note.intended} if note.intended else {}),
    }


def _forecast_as_json(forecast: "Forecast") -> dict[str, object]:
    return {
        "trials": forecast.trials,
        "correct": forecast.correct,
        "accuracy": forecast.accuracy,
        "interval": forecast.interval,
        "poor": forecast.is_poor,
    }
