"""Options and output that the commands share."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from enum import StrEnum
from functools import cache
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
MoreSessions = Annotated[list[Path] | None, typer.Argument(metavar="[DIR]...", hidden=True)]
Stream = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The LSL stream to read, as NAME, NAME@HOST or NAME#SOURCE. Default: the only "
        "EEG stream.",
    ),
]
Network = Annotated[
    bool, typer.Option("--network", help="Look for LSL streams on other machines too.")
]
WithMonitor = Annotated[
    bool, typer.Option("--monitor", help="Open the operator's window too, as `bof monitor` does.")
]
Announce = Annotated[
    bool, typer.Option("--network", help="Let other machines find the stream too.")
]
Token = Annotated[
    str | None,
    typer.Option(
        envvar="BOF_TOKEN",
        metavar="SECRET",
        help="The secret that game and decoder share when they are on two machines. Default:"
        " the environment variable BOF_TOKEN.",
    ),
]
Headset = Annotated[
    str | None,
    typer.Option(
        metavar="BOARD", help="Take the EEG from this headset. `bof headset` lists the boards."
    ),
]
BoardOfFile = Annotated[
    str | None,
    typer.Option(
        "--board",
        metavar="BOARD",
        help="The board that wrote the file, if it is a BrainFlow table.",
    ),
]
Record = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Record the EEG and all that happens into this session."),
]
Participant = Annotated[
    str, typer.Option(metavar="CODE", help="Whose EEG it is: a code such as P07, never a name.")
]
Difficulty = Annotated[
    str | None,
    typer.Option(
        metavar="LEVEL", help="One of easy, medium, hard or expert. Default: the song's easiest."
    ),
]
MidiPort = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The drum pads' MIDI port, or a part of its name."),
]
FalseAlarms = Annotated[
    float | None,
    typer.Option(
        metavar="PER_MIN",
        help="How many false alarms a minute to accept. More of them also gives more hits. "
        "Default: 4.",
    ),
]
WhichSignals = Annotated[
    str | None,
    typer.Option(
        "--signals",
        metavar="brain|all",
        help="What the tuned decoder may use: only the brain's signal, or all signals, with "
        "muscles and movement. Default: brain.",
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
def progress_bar(job: str) -> Iterator[Progress]:
    """A bar on a terminal. A log or a pipe gets one line that names the job, once it has begun."""
    if not sys.stderr.isatty():
        say_once = cache(say)
        yield lambda _doing, _done: say_once(f"{job}...")
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(job, total=1)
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
