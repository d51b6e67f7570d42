"""The options of `bof play` that each player has: `--NAME`, and `--versus-NAME` for the second."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer

from brainsonfire.cli._common import Difficulty, Headset, MidiPort, Participant, Record, Stream, say
from brainsonfire.events import InputKind, Skill, TruthKind
from brainsonfire.flows import live, players

if TYPE_CHECKING:
    from brainsonfire.config import Settings
    from brainsonfire.flows.players import Player


@dataclass
class PlayerOptions:
    """Each field has its type, the first player's option, and the help for the second player's."""

    input: Annotated[
        InputKind | None,
        typer.Option(
            "--input",
            metavar="INPUT",
            help="What you play with: keyboard, midi-drums, gamepad, eeg (real drumming), "
            "imagery (imagined hands), socket (another program) or auto (the game plays "
            "itself). Default: keyboard.",
        ),
        "Add a second player, who plays with this input. The choices are those of --input.",
    ] = None
    difficulty: Annotated[Difficulty, "The difficulty of their notes."] = None
    skill: Annotated[
        Skill | None,
        typer.Option(
            metavar="LEVEL",
            help="How well auto plays: beginner, amateur, expert or perfect. Default: perfect.",
        ),
        "How well the computer plays against you. The choices are those of --skill.",
    ] = None
    session: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The session whose model decodes the EEG. Default: the newest trained one. "
            "Imagery needs none.",
        ),
        "The session whose model decodes their EEG.",
    ] = None
    assist: Annotated[
        bool,
        typer.Option(
            "--assist",
            help="Tell the decoder when notes are due, but not their lanes. It helps a weak "
            "signal, and its scores are kept apart.",
        ),
        "Tell their decoder when notes are due.",
    ] = False
    record: Annotated[Record, "Record their EEG into this session."] = None
    truth: Annotated[
        TruthKind | None,
        typer.Option(
            metavar="SOURCE",
            help="Measure the decoder against the true strokes, taken from midi-drums, "
            "keyboard, gamepad or emg.",
        ),
        "Where their true strokes come from, as for --truth.",
    ] = None
    participant: Annotated[Participant, "Their participant code."] = ""
    headset: Annotated[Headset, "Take their EEG from this headset."] = None
    stream: Annotated[Stream, "The LSL stream of their EEG."] = None
    midi_port: Annotated[MidiPort, "The MIDI port of their drum pads."] = None
    port: Annotated[
        int | None,
        typer.Option(metavar="PORT", help="The TCP port to listen on. Default: 7420."),
        "The TCP port of their socket. Default: the one after the first player's.",
    ] = None

    def with_devices(self, settings: "Settings") -> "Settings":
        """The settings with this player's stream, pads and socket, where those were given."""
        return (
            settings.changed("eeg", stream=self.stream)
            .changed("pads", port=self.midi_port)
            .changed("socket", port=self.port)
        )

    def as_player(self, settings: "Settings", **others: Any) -> "Player":
        """This may ask on the terminal where the electrodes are, so call it before any window."""
        assert self.input
        if self.headset:
            settings = live.ask_for_places(self.headset, settings, say)
        return players.Player(
            input=self.input,
            settings=settings,
            difficulty=self.difficulty,
            skill=self.skill,
            session=self.session,
            assist=self.assist,
            record=self.record,
            truth=self.truth,
            participant=self.participant,
            headset=self.headset,
            **others,
        )


def with_player_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command both players' options. It receives them as its first two parameters."""

    @wraps(command)
    def run(**values: Any) -> None:
        names = [field.name for field in fields(PlayerOptions)]
        first = PlayerOptions(**{name: values.pop(name) for name in names})
        second = PlayerOptions(**{name: values.pop(f"versus_{name}") for name in names})
        command(first, second, **values)

    # Typer reads a command's options from its signature.
    _, _, *own = inspect.signature(command).parameters.values()
    run.__signature__ = inspect.Signature([*own, *_parameters()])  # type: ignore[attr-defined]
    return run


def _parameters() -> Iterator[inspect.Parameter]:
    for field in fields(PlayerOptions):
        kind, first, second_help = get_args(field.type)
        flag = "--versus" if field.name == "input" else f"--versus-{field.name.replace('_', '-')}"
        second = typer.Option(flag, metavar=first.metavar, help=second_help)
        for name, option in (field.name, first), (f"versus_{field.name}", second):
            yield inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=field.default,
                annotation=Annotated[kind, option],
            )
