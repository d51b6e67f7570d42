"""`bof play`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from brainsonfire import flows
from brainsonfire.cli._common import (
    AsJson,
    Difficulty,
    Headless,
    Headset,
    MidiPort,
    Network,
    Participant,
    Record,
    Stream,
    Token,
    report,
    say,
)
from brainsonfire.errors import BofError

if TYPE_CHECKING:
    from brainsonfire.config import Settings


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


_AS_FIRST = "The same, for the second player."
_Second = Annotated[str | None, typer.Option(metavar="NAME", help=_AS_FIRST)]
_SecondFolder = Annotated[Path | None, typer.Option(metavar="DIR", help=_AS_FIRST)]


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
    participant: Participant = "",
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
    versus: Annotated[InputKind | None, typer.Option(help="A second player's input.")] = None,
    versus_difficulty: _Second = None,
    versus_session: _SecondFolder = None,
    versus_record: _SecondFolder = None,
    versus_stream: _Second = None,
    versus_headset: _Second = None,
    versus_midi_port: _Second = None,
    versus_port: Annotated[int | None, typer.Option(help="Default: the next port.")] = None,
    versus_truth: TruthKind | None = None,
    versus_assist: Annotated[bool, typer.Option("--versus-assist", help=_AS_FIRST)] = False,
    versus_offset: Annotated[
        float | None, typer.Option(min=-1000, max=1000, metavar="MS", help="Their input offset.")
    ] = None,
    versus_config: Annotated[
        str | None, typer.Option(metavar="FILE", help="Their own settings.")
    ] = None,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Play a song."""
    from brainsonfire.config import load_settings

    def with_options(config: str | None) -> "Settings":
        return (
            load_settings(config)
            .changed("eeg", stream=stream, network=network or None)
            .changed("socket", host=host, port=port, token=token)
            .changed("pads", port=midi_port)
            .changed("game", plain=plain or None, fullscreen=fullscreen or None)
        )

    # With --record alone, a headset only records: there may be no model yet.
    decodes = headset and versus != InputKind.EEG and (session or truth or assist or not record)
    kind = kind or (InputKind.EEG if decodes else InputKind.KEYBOARD)
    options = flows.PlayOptions(
        kind, session, assist, record, markers, truth, difficulty, headset, participant
    )
    wishes = [flows.Wish(options, with_options(None))]
    second = flows.PlayOptions(
        versus or "",
        versus_session,
        versus_assist,
        versus_record,
        markers,
        versus_truth,
        versus_difficulty,
        versus_headset,
        input_ms=versus_offset,
        config=versus_config,
    )
    if versus:
        settings = with_options(versus_config).changed("eeg", stream=versus_stream)
        settings = settings.changed("pads", port=versus_midi_port).changed(
            "socket", port=versus_port
        )
        wishes = list(flows.second_wish(wishes[0], second, settings))
    elif any(second._replace(markers=False)) or versus_stream or versus_midi_port or versus_port:
        raise BofError("The options for a second player go with --versus INPUT.")
    for wish in wishes:
        _check(wish.options)
        if wish.options.headset:
            flows.ask_for_places(wish.options.headset, wish.settings, say)
    rules = flows.Rules(min_gap, reshuffle)
    report_played(flows.play_songs(song, wishes, rules, headless, say), as_json)


def _check(options: "flows.PlayOptions") -> None:
    if options.assist and options.kind != InputKind.EEG:
        raise BofError("--assist goes with --input eeg. For a socket, give it to `bof decode`.")
    if options.record and options.kind in (InputKind.SOCKET, InputKind.AUTO):
        raise BofError("--record goes with --input midi-drums, keyboard or eeg.")
    if options.truth and options.kind != InputKind.EEG:
        raise BofError("--truth goes with --input eeg.")


def report_played(played: "flows.Played | None", as_json: bool) -> None:
    if played is None:
        nothing = dict.fromkeys(("notes", "hits", "strays", "score"), 0)
        how = {"input": None, "assisted": False, "signals": None, "finished": False}
        report(nothing | how, [], as_json)
        return
    result = played.replay.summary() | {"replay": played.path and str(played.path)}
    lines, players = [], result.get("players", [result])
    for index, (own, decoder) in enumerate(zip(players, played.decoders)):
        marks = [mark for mark in ("assisted", "simulated") if own[mark]]
        marks += ["all signals"] * (own["signals"] == "all")
        who = own["song"] if len(players) == 1 else own["player"] or f"Player {index + 1}"
        line = "{hits} of {notes} notes, {strays} stray hits, score {score}".format(**own)
        lines.append(f"{who}: {line}" + (f" ({', '.join(marks)})." if marks else "."))
        if decoder:
            own["decoder"] = decoder.figures
            lines.append(decoder.in_words())
        if result.get("winner") == index:
            lines.append(f"{who} wins.")
    report(result | players[0], lines, as_json)
