"""`bof play`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from brainsonfire import charts, flows
from brainsonfire.cli._common import (
    AsJson,
    Headless,
    Network,
    Token,
    WithMonitor,
    progress_bar,
    refuse_unused,
    say,
)
from brainsonfire.cli._played import report_played
from brainsonfire.cli._player_options import PlayerOptions, with_player_options
from brainsonfire.events import InputKind
from brainsonfire.flows import players

if TYPE_CHECKING:
    from brainsonfire.config import Settings
    from brainsonfire.flows.players import Player


@with_player_options
def play(
    first: PlayerOptions,
    second: PlayerOptions,
    song: Annotated[
        str | None,
        typer.Argument(
            metavar="SONG",
            help="A name from `bof songs`, a path, or a music file to chart. "
            "Default: choose from the menu.",
        ),
    ] = None,
    long_notes: Annotated[
        bool,
        typer.Option(
            "--long-notes",
            help="Hold long notes in the place of drumming, as imagery always does. Hold a key, "
            "or roll on a pad.",
        ),
    ] = False,
    section: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Practise from this section of the song, by its name or its number. It earns no "
            "best score.",
        ),
    ] = None,
    markers: Annotated[
        bool,
        typer.Option(
            "--markers",
            help="Publish the notes and hits as LSL markers, for a recorder such as LabRecorder.",
        ),
    ] = False,
    simulate: Annotated[
        bool,
        typer.Option(
            "--simulate",
            help="With --input socket, a simulated person plays the notes, and their EEG is on "
            "LSL for your decoder.",
        ),
    ] = False,
    monitor: WithMonitor = False,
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
    token: Token = None,
    network: Network = False,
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
    """Play a song with the keyboard, a controller, drum pads or EEG.

    On the keyboard, F is the left drum and J the right. To play by thought, give
    `--input imagery`. To drum by EEG, first make a model with `bof calibrate`.
    """
    from brainsonfire.config import load_settings

    def settings_of(own: PlayerOptions, config: str | None = None) -> "Settings":
        """The first player's devices are the second's too, unless those are named."""
        shared = (
            load_settings(config)
            .changed("eeg", network=network or None)
            .changed("socket", host=host, token=token)
            .changed("game", plain=plain or None, fullscreen=fullscreen or None)
        )
        return own.with_devices(first.with_devices(shared))

    _settle_inputs(first, second)
    if not song:
        refuse_unused({"--section": section}, "a SONG")
    if first.input != InputKind.SOCKET:
        refuse_unused({"--simulate": simulate}, "--input socket")
    if simulate:
        refuse_unused({"--stream": first.stream}, "an amplifier, not with --simulate")
    everyone = [first.as_player(settings_of(first), markers=markers, simulated=simulate)]
    if second.input:
        opponent = second.as_player(
            settings_of(second, versus_config),
            is_second=True,
            markers=markers,
            input_ms=versus_offset,
            config=versus_config,
        )
        everyone.append(players.as_opponent(everyone[0], opponent))
        players.check_duel(*everyone)
        _refuse_unused_devices(everyone[1:], second)
    else:
        given = second != PlayerOptions() or (versus_offset, versus_config) != (None, None)
        refuse_unused({"A second player's option": given}, "--versus INPUT")
    if monitor:
        everyone = _with_monitors(everyone)
    if song:  # from the menu, any input may still be chosen
        _refuse_unused_devices(everyone, first)
        if not any(player.input == InputKind.SOCKET for player in everyone):
            typed_token = token if token != os.environ.get("BOF_TOKEN") else None
            refuse_unused({"--host": host, "--token": typed_token}, "--input socket")
        if not any(player.wears_cap or player.markers or monitor for player in everyone):
            refuse_unused({"--network": network}, "--input eeg or imagery, --record or --markers")
    rules = flows.play.ChartRules(gap_seconds=min_gap, reshuffle=reshuffle, long_notes=long_notes)
    if song and rules.has_long_notes(everyone):
        levels = {"--difficulty": first.difficulty, "--versus-difficulty": second.difficulty}
        refuse_unused(levels | {"--min-gap": min_gap}, "the drum game, not with long notes")
    if song and charts.is_audio(Path(song)):
        with progress_bar("Charting") as progress:
            song = str(charts.chart_into_library(Path(song), progress))
    report_played(flows.play.play_songs(song, everyone, rules, headless, say, section), as_json)


def _with_monitors(everyone: "list[Player]") -> "list[Player]":
    """Each cap gets a monitor. If nobody wears one, the first player's game is monitored."""
    watched = [player for player in everyone if player.wears_cap] or everyone[:1]
    return [replace(player, monitor=player in watched) for player in everyone]


def _settle_inputs(first: PlayerOptions, second: PlayerOptions) -> None:
    """Choose the first player's input if none was given, and decide whose the cap is."""
    by_cap = InputKind.EEG, InputKind.IMAGERY
    # With --record alone, a headset only records: there may be no model yet.
    wants_decoding = first.session or first.truth or first.assist or not first.record
    decodes = first.headset and second.input not in by_cap and wants_decoding
    first.input = first.input or (InputKind.EEG if decodes else InputKind.KEYBOARD)
    if second.input in by_cap and first.input not in by_cap:
        _hand_over_cap(first, second)


def _hand_over_cap(first: PlayerOptions, second: PlayerOptions) -> None:
    """Where only the second player plays by EEG, the options for a cap need no `--versus-`.

    If each player has a recording, each has a cap, and the first keeps what concerns theirs.
    """
    names = ["session", "assist"]
    both_record = first.record and second.record
    if not (both_record and first.input == InputKind.SOCKET):
        names.append("truth")
    if not both_record:
        names += ["record", "headset", "participant"]
    for name in names:
        given, unset = getattr(first, name), getattr(second, name)
        if given and not unset:
            setattr(second, name, given)
            setattr(first, name, unset)


def _refuse_unused_devices(these: "list[Player]", given: PlayerOptions) -> None:
    """Refuse a stream, a MIDI port or a socket's port that none of these players would open."""
    option = these[0].option
    if not any((player.wears_cap or player.monitor) and not player.headset for player in these):
        refuse_unused(
            {option("stream"): given.stream}, "play by EEG or a recording, without a headset"
        )
    if not any(player.hands == InputKind.MIDI_DRUMS for player in these):
        refuse_unused({option("midi-port"): given.midi_port}, "midi-drums")
    if not any(player.input == InputKind.SOCKET for player in these):
        refuse_unused({option("port"): given.port}, "a socket as the input")
