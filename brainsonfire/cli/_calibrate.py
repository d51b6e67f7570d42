"""`bof calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire import flows
from brainsonfire._base import command_line
from brainsonfire.cli._common import (
    AsJson,
    Headless,
    Headset,
    MidiPort,
    Network,
    Participant,
    Stream,
    WhichSignals,
    report,
    say,
    settings_for,
    with_headset,
)
from brainsonfire.errors import BofError


def calibrate(
    session: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: the next free data/sN.")
    ] = None,
    protocol: Annotated[
        str | None, typer.Option(help="default, quick, online, study or a file.")
    ] = None,
    participant: Participant = "",
    simulate: Annotated[bool, typer.Option("--simulate", help="Rehearse, simulated.")] = False,
    signals: WhichSignals = None,
    headset: Headset = None,
    stream: Stream = None,
    network: Network = False,
    pads: Annotated[bool, typer.Option("--pads", help="Only learn the two pads.")] = False,
    latency: Annotated[bool, typer.Option("--latency", help="Only measure the offsets.")] = False,
    kind: Annotated[str | None, typer.Option("--input", help="midi-drums or keyboard.")] = None,
    midi_port: MidiPort = None,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Record a volunteer and train their model, step by step on screen."""
    if kind not in (None, "midi-drums", "keyboard"):
        raise BofError(f"--input is midi-drums or keyboard here, not '{kind}'.")
    if headset and simulate:
        raise BofError("--simulate brings its own amplifier. Leave it or --headset out.")
    settings = settings_for(stream, network).changed("pads", port=midi_port)
    settings = settings.changed("decoder", signals=signals)
    if pads or latency:
        kind = "midi-drums" if pads else kind or "keyboard"
        learned = flows.set_up_game(settings, pads, latency, kind, headless, say)
        report(learned, [f"{key} = {value}" for key, value in learned.items()], as_json)
        return
    options = flows.CalibrationOptions(session, protocol, participant, simulate, kind)
    with with_headset(headset, settings) as settings:
        done = flows.guided_run(options, settings, headless, say)
    if not done:
        report({"session": None, "finished": False}, ["Nothing was recorded."], as_json)
        return
    result = done.trained.as_json(done.folder) if done.trained else {}
    result |= {"session": str(done.folder), "blocks": done.blocks, "finished": not done.steps_left}
    lines = done.trained.in_words() if done.trained else []
    lines.append(f"{done.folder} has {len(done.blocks)} blocks.")
    if done.steps_left:
        again = command_line(
            "bof", "calibrate", "--session", done.folder, *["--simulate"] * simulate
        )
        again += f" --headset {headset}" if headset else ""
        lines.append(f"{done.steps_left} are still to do: {again}")
    report(result, lines, as_json)
