"""Options and output that the commands share."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from brainsonfire._base import CHILD_OPTION, Progress
from brainsonfire.errors import BofError
from brainsonfire.flows import live

if TYPE_CHECKING:
    from brainsonfire.config import Settings

AsJson = Annotated[bool, typer.Option("--json", help="Print the result as one JSON document.")]
AsChild = Annotated[bool, typer.Option(CHILD_OPTION, hidden=True)]
Headless = Annotated[bool, typer.Option("--headless", help="Open no window and make no sound.")]
SessionFolder = Annotated[
    Path, typer.Option("--session", metavar="DIR", help="The session's folder.")
]
MoreSessions = Annotated[list[Path] | None, typer.Argument(metavar="[DIR]...", hidden=True)]
Stream = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Which EEG stream; also NAME@HOST or NAME#SOURCE."),
]
Network = Annotated[bool, typer.Option("--network", help="Look for streams beyond this machine.")]
Token = Annotated[str | None, typer.Option(envvar="BOF_TOKEN", help="The socket's shared secret.")]
Headset = Annotated[
    str | None, typer.Option(metavar="BOARD", help="Use this headset; `bof headset` lists them.")
]
BoardOfFile = Annotated[
    str | None, typer.Option("--board", help="The board that wrote a BrainFlow table.")
]
Record = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Add the EEG, hits and decisions to this session."),
]
Participant = Annotated[str, typer.Option(metavar="CODE", help="A code such as P07, never a name.")]
Difficulty = Annotated[
    str | None, typer.Option(help="easy, medium, hard or expert. Default: the easiest.")
]
MidiPort = Annotated[str | None, typer.Option(metavar="NAME", help="Part of the MIDI port's name.")]
FalseAlarms = Annotated[
    float | None, typer.Option(metavar="PER_MIN", help="False alarms to allow.")
]
WhichSignals = Annotated[
    str | None,
    typer.Option(
        "--signals", metavar="brain|all", help="With all, muscles and movement count too."
    ),
]
Tolerance = Annotated[
    float | None,
    typer.Option(
        min=0.02, max=5, metavar="SECONDS", help="In seconds, how far off a detection may be."
    ),
]


class Strength(StrEnum):
    WEAK = "weak"
    TYPICAL = "typical"
    STRONG = "strong"


def say(words: str) -> None:
    """For the user, on standard error, which leaves standard output to the result."""
    print(words, file=sys.stderr, flush=True)


def report(result: Any, lines: Iterable[str], as_json: bool) -> None:
    for line in lines:
        print(line, file=sys.stderr if as_json else sys.stdout)
    if as_json:
        print(json.dumps(result, allow_nan=False))


def settings_for(stream: str | None = None, network: bool = False) -> "Settings":
    from brainsonfire.config import load_settings

    return load_settings().changed("eeg", stream=stream, network=network or None)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on a terminal, and plain lines anywhere else."""
    if not sys.stderr.isatty():
        yield lambda doing, done: say(f"{done:4.0%}  {doing}")
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda doing, done: bar.update(task, description=escape(doing), completed=done)


def refuse_unused(options: Mapping[str, object], needed: str) -> None:
    """Raise an error for the first of these options that was given. It would go with `needed`."""
    for name, value in options.items():
        if value is not None and value is not False and value != "":
            raise BofError(f"{name} goes with {needed}, and would do nothing here.")


def short_path(path: Path) -> str:
    """From the current folder, if it is below that."""
    here = Path.cwd().resolve()
    return str(path.relative_to(here) if path.is_relative_to(here) else path)


@contextmanager
def with_headset(board: str | None, settings: "Settings") -> Iterator["Settings"]:
    """Without a board, nothing of the EEG side is loaded."""
    settings = live.ask_for_places(board, settings, say) if board else settings
    with live.headset_stream(board, settings, say) if board else nullcontext(settings) as chosen:
        yield chosen
