"""`bof play`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from brainsonfire import flows
from brainsonfire.cli._common import (
    AsJson,
    Difficulty,
    Headless,
    Headset,
    MidiPort,
    Network,
    Record,
    Stream,
    Token,
    report,
    say,
    settings_for,
    with_headset,
)
from brainsonfire.errors import BofError


class InputKind(StrEnum):
    KEYBOARD = "keyboard"
    MIDI_DRUMS = "midi-drums"
    EEG = "eeg"
    SOCKET = "socket"
    AUTO = "auto"


class TruthKind(StrEnum):
    MIDI_DRUMS = "midi-drums"
    KEYBOARD = "keyboard"
    EMG = "emg"


def play(
    song: Annotated[str | None, typer.Argument(help="A name or a path. Default: the menu.")] = None,
    kind: Annotated[
        InputKind | None, typer.Option("--input", help="What plays. Default: keyboard.")
    ] = None,
    difficulty: Difficulty = None,
    session: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Whose model. Default: the newest.")
    ] = None,
    assist: Annotated[
        bool, typer.Option("--assist", help="Tell the decoder when notes fall.")
    ] = False,
    record: Record = None,
    truth: Annotated[
        TruthKind | None, typer.Option(help="With EEG, what gives the true strokes.")
    ] = None,
    markers: Annotated[bool, typer.Option("--markers", help="Send markers over LSL.")] = False,
    plain: Annotated[bool, typer.Option("--plain", help="The laboratory look.")] = False,
    fullscreen: Annotated[bool, typer.Option("--fullscreen", help="Fill the screen.")] = False,
    reshuffle: Annotated[bool, typer.Option("--reshuffle", help="Shuffle the hands.")] = False,
    min_gap: Annotated[
        float | None, typer.Option(min=0, metavar="SECONDS", help="Thin the notes to this gap.")
    ] = None,
    host: Annotated[str | None, typer.Option(help="The address for `socket` to listen on.")] = None,
    port: Annotated[int | None, typer.Option(help="The port for `socket`.")] = None,
    token: Token = None,
    midi_port: MidiPort = None,
    headset: Headset = None,
    stream: Stream = None,
    network: Network = False,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Play a song."""
    kind = kind or (InputKind.EEG if headset and not record else InputKind.KEYBOARD)
    if assist and kind != InputKind.EEG:
        raise BofError("--assist goes with --input eeg. For a socket, give it to `bof decode`.")
    if record and kind in (InputKind.SOCKET, InputKind.AUTO):
        raise BofError("--record goes with --input midi-drums, keyboard or eeg.")
    if truth and kind != InputKind.EEG:
        raise BofError("--truth goes with --input eeg.")
    settings = (
        settings_for(stream, network)
        .changed("socket", host=host, port=port, token=token)
        .changed("pads", port=midi_port)
        .changed("game", plain=plain or None, fullscreen=fullscreen or None)
    )
    if min_gap is None:
        min_gap = settings.game.eeg_gap_ms / 1000 if kind == InputKind.EEG else 0
    options = flows.PlayOptions(
        kind, session, assist, record, reshuffle, min_gap, headless, markers, truth
    )
    with with_headset(headset, settings) as settings:
        report_played(flows.play_songs(song, difficulty, options, settings, say), as_json)


def report_played(played: "flows.Played | None", as_json: bool) -> None:
    if played is None:
        nothing = dict.fromkeys(("notes", "hits", "strays", "score"), 0)
        report(nothing | {"input": None, "assisted": False, "finished": False}, [], as_json)
        return
    result = played.replay.summary() | {"replay": played.path and str(played.path)}
    marks = [mark for mark in ("assisted", "simulated") if result[mark]]
    line = "{song}: {hits} of {notes} notes, {strays} stray hits, score {score}".format(**result)
    lines = [line + (f" ({', '.join(marks)})." if marks else ".")]
    if played.decoder:
        result["decoder"] = played.decoder.figures
        lines.append(played.decoder.in_words())
    report(result, lines, as_json)
