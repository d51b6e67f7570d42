"""`bof calibrate`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from brainsonfire import flows
from brainsonfire._base import command_line, counted
from brainsonfire.cli._common import (
    AsJson,
    Headless,
    Headset,
    MidiPort,
    Network,
    Participant,
    Stream,
    WhichSignals,
    WithMonitor,
    refuse_unused,
    report,
    say,
    settings_for,
)
from brainsonfire.cli._trained import trained_in_words
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind
from brainsonfire.flows import calibration, live, offline


def calibrate(
    session: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The folder to record into, or an unfinished session to resume. Default: the "
            "next free data/sN.",
        ),
    ] = None,
    protocol: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="What to record: default (15 minutes), quick (5), online (20), study (35), "
            "imagery (10 a day), toes, or a file of your own.",
        ),
    ] = None,
    check: Annotated[
        bool,
        typer.Option(
            "--check",
            help="Only check the protocol, and list its blocks, its length and each participant's "
            "order.",
        ),
    ] = False,
    allow_commands: Annotated[
        bool,
        typer.Option(
            "--allow-commands",
            help="Run the commands that start the protocol's decoders without asking first.",
        ),
    ] = False,
    participant: Participant = "",
    simulate: Annotated[
        bool,
        typer.Option(
            "--simulate", help="Rehearse with a simulated volunteer, who needs no hardware."
        ),
    ] = False,
    signals: WhichSignals = None,
    headset: Headset = None,
    stream: Stream = None,
    network: Network = False,
    pads: Annotated[
        bool, typer.Option("--pads", help="Learn which two pads of a drum kit are left and right.")
    ] = False,
    latency: Annotated[
        bool,
        typer.Option(
            "--latency", help="Measure the delays of sound and picture, while you tap along."
        ),
    ] = False,
    kind: Annotated[
        InputKind | None,
        typer.Option(
            "--input",
            metavar="INPUT",
            help="One of midi-drums, keyboard and gamepad. Default: the window asks.",
        ),
    ] = None,
    midi_port: MidiPort = None,
    monitor: WithMonitor = False,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Record a volunteer drumming, and train their model.

    The window leads you through each step, from checking the electrodes to the verdict. The
    recordings and the model go into one folder, which is called a session.
    """
    if kind not in (None, InputKind.MIDI_DRUMS, InputKind.KEYBOARD, InputKind.GAMEPAD):
        raise BofError(f"--input is midi-drums, keyboard or gamepad here, not '{kind}'.")
    settings = settings_for(stream, network).changed("pads", port=midi_port)
    settings = settings.changed("decoder", signals=signals)
    if check:
        of_recording = {
            "--session": session,
            "--allow-commands": allow_commands,
            "--simulate": simulate,
            "--signals": signals,
            "--headset": headset,
            "--stream": stream,
            "--network": network,
            "--pads": pads,
            "--latency": latency,
            "--input": kind,
            "--midi-port": midi_port,
            "--monitor": monitor,
        }
        refuse_unused(of_recording, "recording, without --check")
        checked = offline.ProtocolCheck(offline.load_protocol(protocol or "default"), participant)
        report(checked.as_json(), checked.in_words(), as_json)
        return
    if pads or latency:
        of_a_session = {
            "--session": session,
            "--protocol": protocol,
            "--allow-commands": allow_commands,
            "--participant": participant,
            "--simulate": simulate,
            "--signals": signals,
            "--headset": headset,
            "--stream": stream,
            "--network": network,
            "--monitor": monitor,
        }
        refuse_unused(of_a_session, "a calibration of the EEG, without --pads or --latency")
        if pads and kind not in (None, InputKind.MIDI_DRUMS):
            raise BofError(f"--pads learns a drum kit, so it cannot go with --input {kind}.")
        kind = kind or (InputKind.MIDI_DRUMS if pads or midi_port else InputKind.KEYBOARD)
        learned = calibration.set_up_game(settings, pads, latency, kind, headless, say)
        report(learned, [f"{key} = {value}" for key, value in learned.items()], as_json)
        return
    if simulate:
        devices = {"--input": kind, "--midi-port": midi_port, "--stream": stream}
        refuse_unused(devices | {"--headset": headset}, "real devices, without --simulate")
    if kind in (InputKind.KEYBOARD, InputKind.GAMEPAD):
        refuse_unused({"--midi-port": midi_port}, "--input midi-drums")
    if headset:
        refuse_unused({"--stream": stream}, "an amplifier's own app, without --headset")
    volunteer = calibration.new_volunteer(
        live.ask_for_places(headset, settings, say) if headset else settings,
        session=session,
        kind=kind,
        participant=participant,
        headset=headset,
        simulated=simulate,
    )
    plan = calibration.Plan(
        protocol=protocol,
        may_resume=session is None,
        ask_for_pads=not (kind or simulate),
        allow_commands=allow_commands,
        ask_in_terminal=_confirm if sys.stdin and sys.stdin.isatty() else None,
    )
    done = flows.play.calibrate_and_play(replace(volunteer, monitor=monitor), plan, headless, say)
    if not done:
        report({"session": None, "finished": False}, ["Nothing was recorded."], as_json)
        return
    result = done.trained.as_json(done.folder) if done.trained else {}
    result |= {"session": str(done.folder), "blocks": done.blocks, "finished": not done.steps_left}
    lines = []
    if done.trained:
        options = ["--session", done.folder, *(["--signals", signals] if signals else [])]
        lines = trained_in_words(done.trained, done.folder, options)
    lines.append(f"{done.folder} has {counted(len(done.blocks), 'block')}.")
    if done.steps_left:
        again = command_line(
            "bof", "calibrate", "--session", done.folder, *["--simulate"] * simulate
        )
        again += f" --headset {headset}" if headset else ""
        lines.append(f"{done.steps_left} are still to do. To go on: {again}")
    report(result, lines, as_json)


def _confirm(question: str) -> bool:
    """Ask on standard error, which keeps --json clean. Only a clear yes counts."""
    say(f"{question} [y/N]")
    return sys.stdin.readline().strip().lower() in ("y", "yes")
