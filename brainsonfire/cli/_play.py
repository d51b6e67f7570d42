"""`bof play`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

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
    refuse_unused,
    say,
)
from brainsonfire.cli._played import report_played
from brainsonfire.events import InputKind, TruthKind
from brainsonfire.flows import live, players

if TYPE_CHECKING:
    from brainsonfire.config import Settings
    from brainsonfire.flows.players import Player


def play(
    song: Annotated[
        str | None,
        typer.Argument(
            metavar="SONG",
            help="A name from `bof songs`, or a path. Default: choose from the menu.",
        ),
    ] = None,
    kind: Annotated[
        InputKind | None,
        typer.Option(
            "--input",
            metavar="INPUT",
            help="What you play with: keyboard, midi-drums, eeg (real drumming), imagery "
            "(imagined hands), socket (another program) or auto (the game plays itself). "
            "Default: keyboard.",
        ),
    ] = None,
    difficulty: Difficulty = None,
    long_notes: Annotated[
        bool,
        typer.Option(
            "--long-notes",
            help="Hold long notes in the place of drumming, as imagery always does. Hold a key, "
            "or roll on a pad.",
        ),
    ] = False,
    session: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The session whose model decodes the EEG. Default: the newest trained one. "
            "Imagery needs none.",
        ),
    ] = None,
    assist: Annotated[
        bool,
        typer.Option(
            "--assist",
            help="Tell the decoder when notes are due, but not their lanes. It helps a weak "
            "signal, and its scores are kept apart.",
        ),
    ] = False,
    record: Record = None,
    truth: Annotated[
        TruthKind | None,
        typer.Option(
            metavar="SOURCE",
            help="Measure the decoder against the true strokes, taken from midi-drums, keyboard "
            "or emg.",
        ),
    ] = None,
    participant: Participant = "",
    markers: Annotated[
        bool,
        typer.Option(
            "--markers",
            help="Publish the notes and hits as LSL markers, for a recorder such as LabRecorder.",
        ),
    ] = False,
    plain: Annotated[
        bool,
        typer.Option(
            "--plain", help="Use the laboratory look: grey, with no flashes to disturb the EEG."
        ),
    ] = False,
    fullscreen: Annotated[bool, typer.Option("--fullscreen", help="Fill the screen.")] = False,
    reshuffle: Annotated[
        bool,
        typer.Option(
            "--reshuffle", help="Draw a new order of left and right for the song's notes."
        ),
    ] = False,
    min_gap: Annotated[
        float | None,
        typer.Option(
            min=0,
            metavar="SECONDS",
            help="Leave out notes until the rest are this far apart. Default: 0.6 with EEG, and "
            "else all notes stay.",
        ),
    ] = None,
    host: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            help="The address to listen on. Any but this machine's own 127.0.0.1 needs --token.",
        ),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(metavar="PORT", help="The TCP port to listen on. Default: 7420."),
    ] = None,
    token: Token = None,
    midi_port: MidiPort = None,
    headset: Headset = None,
    stream: Stream = None,
    network: Network = False,
    versus: Annotated[
        InputKind | None,
        typer.Option(
            metavar="INPUT",
            help="Add a second player, who plays with this input. The choices are those of "
            "--input.",
        ),
    ] = None,
    versus_difficulty: Annotated[
        str | None, typer.Option(metavar="LEVEL", help="The difficulty of their notes.")
    ] = None,
    versus_session: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The session whose model decodes their EEG.")
    ] = None,
    versus_record: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Record their EEG into this session.")
    ] = None,
    versus_participant: Annotated[
        str | None, typer.Option(metavar="CODE", help="Their participant code.")
    ] = None,
    versus_stream: Annotated[
        str | None, typer.Option(metavar="NAME", help="The LSL stream of their EEG.")
    ] = None,
    versus_headset: Annotated[
        str | None, typer.Option(metavar="BOARD", help="Take their EEG from this headset.")
    ] = None,
    versus_midi_port: Annotated[
        str | None, typer.Option(metavar="NAME", help="The MIDI port of their drum pads.")
    ] = None,
    versus_port: Annotated[
        int | None,
        typer.Option(
            metavar="PORT",
            help="The TCP port of their socket. Default: the one after the first player's.",
        ),
    ] = None,
    versus_truth: Annotated[
        TruthKind | None,
        typer.Option(metavar="SOURCE", help="Where their true strokes come from, as for --truth."),
    ] = None,
    versus_assist: Annotated[
        bool, typer.Option("--versus-assist", help="Tell their decoder when notes are due.")
    ] = False,
    versus_offset: Annotated[
        float | None,
        typer.Option(
            min=-1000,
            max=1000,
            metavar="MS",
            help="How many milliseconds late their hits are stamped.",
        ),
    ] = None,
    versus_config: Annotated[
        str | None, typer.Option(metavar="FILE", help="A settings file for their input alone.")
    ] = None,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Play a song with the keyboard, drum pads or EEG.

    On the keyboard, F is the left drum and J the right. To play by thought, give
    `--input imagery`. To drum by EEG, first make a model with `bof calibrate`.
    """
    from brainsonfire.config import load_settings

    def with_options(config: str | None) -> "Settings":
        return (
            load_settings(config)
            .changed("eeg", stream=stream, network=network or None)
            .changed("socket", host=host, port=port, token=token)
            .changed("pads", port=midi_port)
            .changed("game", plain=plain or None, fullscreen=fullscreen or None)
        )

    # The options that concern a cap, as they were given for each player.
    first_cap = {
        "session": session,
        "assist": assist,
        "record": record,
        "truth": truth,
        "headset": headset,
        "participant": participant,
    }
    second_cap = {
        "session": versus_session,
        "assist": versus_assist,
        "record": versus_record,
        "truth": versus_truth,
        "headset": versus_headset,
        "participant": versus_participant or "",
    }
    # With --record alone, a headset only records: there may be no model yet.
    by_cap = InputKind.EEG, InputKind.IMAGERY
    decodes = headset and versus not in by_cap and (session or truth or assist or not record)
    kind = kind or (InputKind.EEG if decodes else InputKind.KEYBOARD)
    if versus in by_cap and kind not in by_cap:
        _hand_over(first_cap, second_cap)
    everyone = [
        _player(
            first_cap,
            input=kind,
            settings=with_options(None),
            markers=markers,
            difficulty=difficulty,
        )
    ]
    if versus:
        second = _player(
            second_cap,
            input=versus,
            settings=with_options(versus_config)
            .changed("eeg", stream=versus_stream)
            .changed("pads", port=versus_midi_port)
            .changed("socket", port=versus_port),
            is_second=True,
            markers=markers,
            difficulty=versus_difficulty,
            input_ms=versus_offset,
            config=versus_config,
        )
        everyone.append(second := players.as_opponent(everyone[0], second))
        players.check_duel(*everyone)
        _refuse_unused_devices([second], "--versus-", versus_stream, versus_midi_port, versus_port)
    else:
        others = versus_difficulty, versus_offset, versus_config, versus_midi_port, versus_port
        given = any(second_cap.values()) or any(o is not None for o in (versus_stream, *others))
        refuse_unused({"A second player's option": given}, "--versus INPUT")
    if song:  # from the menu, any input may still be chosen
        _refuse_unused_devices(everyone, "--", stream, midi_port, port)
        if not any(player.input == InputKind.SOCKET for player in everyone):
            typed_token = token if token != os.environ.get("BOF_TOKEN") else None
            refuse_unused({"--host": host, "--token": typed_token}, "--input socket")
        if not any(player.wears_cap or player.markers for player in everyone):
            refuse_unused({"--network": network}, "--input eeg or imagery, --record or --markers")
    rules = flows.play.ChartRules(gap_seconds=min_gap, reshuffle=reshuffle, long_notes=long_notes)
    if song and rules.has_long_notes(everyone):
        levels = {"--difficulty": difficulty, "--versus-difficulty": versus_difficulty}
        refuse_unused(levels | {"--min-gap": min_gap}, "the drum game, not with long notes")
    report_played(flows.play.play_songs(song, everyone, rules, headless, say), as_json)


def _player(cap: dict[str, Any], settings: "Settings", **others: Any) -> "Player":
    if cap["headset"]:  # this may ask on the terminal, so it comes before any window
        settings = live.ask_for_places(cap["headset"], settings, say)
    return players.Player(settings=settings, **cap, **others)


def _hand_over(first_cap: dict[str, Any], second_cap: dict[str, Any]) -> None:
    """Where only the second player plays by EEG, the options for a cap need no `--versus-`.

    If each player has a recording, each has a cap, and the first keeps what concerns theirs.
    """
    both_record = first_cap["record"] and second_cap["record"]
    for name, value in first_cap.items():
        stays = both_record and name in ("record", "headset", "participant")
        if value and not second_cap[name] and not stays:
            first_cap[name], second_cap[name] = second_cap[name], value


def _refuse_unused_devices(
    these: "list[Player]", prefix: str, stream: str | None, midi_port: str | None, port: int | None
) -> None:
    """Refuse a stream, a MIDI port or a socket's port that none of these players would open."""
    if not any(player.wears_cap and not player.headset for player in these):
        refuse_unused({f"{prefix}stream": stream}, "play by EEG or a recording, without a headset")
    if not any(player.hands == InputKind.MIDI_DRUMS for player in these):
        refuse_unused({f"{prefix}midi-port": midi_port}, "midi-drums")
    if not any(player.input == InputKind.SOCKET for player in these):
        refuse_unused({f"{prefix}port": port}, "a socket as the input")
