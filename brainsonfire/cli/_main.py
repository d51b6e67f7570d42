"""The list of commands, and how their failures reach the user."""

import glob
import io
import os
import signal
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from brainsonfire import __version__
from brainsonfire._base import CHILD_OPTION, tell_parent
from brainsonfire.cli import (
    _calibrate,
    _chart,
    _decode,
    _demo,
    _doctor,
    _erase,
    _export,
    _headset,
    _import,
    _learn,
    _melody,
    _monitor,
    _participant,
    _play,
    _replay,
    _report,
    _simulate,
    _songs,
    _stream,
    _timing,
    _train,
)
from brainsonfire.cli._common import say
from brainsonfire.cli._examples import EXAMPLES
from brainsonfire.cli._help import CommandHelp, MainHelp
from brainsonfire.errors import BofError

_USER_ERROR, _INTERRUPTED = 2, 130

app = typer.Typer(
    cls=MainHelp,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)
_COMMANDS: dict[str, Callable[..., None]] = {
    "demo": _demo.demo,
    "play": _play.play,
    "songs": _songs.songs,
    "chart": _chart.chart,
    "replay": _replay.replay,
    "calibrate": _calibrate.calibrate,
    "monitor": _monitor.monitor,
    "timing": _timing.timing,
    "import": _import.import_,
    "train": _train.train,
    "decode": _decode.decode,
    "report": _report.report,
    "melody": _melody.melody,
    "simulate": _simulate.simulate,
    "headset": _headset.headset,
    "stream": _stream.stream,
    "participant": _participant.participant,
    "erase": _erase.erase,
    "export": _export.export,
    "doctor": _doctor.doctor,
}


def _with_wildcards(command: Callable[..., None]) -> Callable[..., None]:
    """The command, with wildcards expanded wherever it takes a list of paths.

    Windows' shells leave `*` and `?` to the program. Other values, such as an event code or a
    stream's name, stay as they were typed.
    """

    @wraps(command)
    def run(**values: Any) -> None:
        for name, value in values.items():
            if isinstance(value, list) and all(isinstance(item, Path) for item in value):
                values[name] = [match for path in value for match in _matches(path)]
        command(**values)

    return run


def _matches(path: Path) -> list[Path]:
    """In alphabetical order, so that recordings and their event tables pair up."""
    if not {"*", "?"} & set(str(path)) or path.exists():
        return [path]
    pattern = str(path).replace("[", "[[]")  # a bracket is an ordinary part of a name
    found = glob.glob(pattern)  # noqa: PTH207 (Path.glob takes no absolute pattern)
    if not found:
        raise BofError(f"There is no file or folder that matches {path}. Check the path.")
    return [Path(name) for name in sorted(found, key=str.casefold)]


for _name, _command in _COMMANDS.items():
    app.command(_name, cls=CommandHelp)(_with_wildcards(_command))
app.command("learn", hidden=True)(_learn.learn)


@app.callback(invoke_without_command=True)
def _bof(
    context: typer.Context,
    config: Annotated[
        str,
        typer.Option(
            metavar="FILE", help="Use the settings in this file over your own, with any command."
        ),
    ] = "",
    debug: Annotated[
        bool, typer.Option("--debug", help="Show the traceback of an error, with any command.")
    ] = False,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Brains on Fire: a two-lane drum game played with brain signals (EEG).

    Watch a real brain play with `bof demo --physionet`. Play yourself with `bof play`. Then put on
    a cap, and play by thought with `bof play --input imagery`. For a command's options and
    examples, add --help to it.
    """
    if config:
        os.environ["BOF_CONFIG"] = config  # so that a decoder started by the game has it too
    if version or not context.invoked_subcommand:
        print(__version__ if version else context.get_help())
        raise typer.Exit


def _shared_options_first(arguments: list[str]) -> list[str]:
    """--config and --debug may stand anywhere."""
    shared: list[str] = []
    others: list[str] = []
    words = iter(arguments)
    for word in words:
        if word == "--config":
            if not (value := next(words, "")):
                raise BofError("--config needs a file, or the name of one in configs/.")
            shared += [word, value]
        else:
            (shared if word == "--debug" or word.startswith("--config=") else others).append(word)
    return shared + others


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):  # a console's code page may lack a song's letters
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        arguments = sys.argv[1:]
        if arguments[:1] == ["help"]:  # as git and pip have it
            arguments = [*arguments[1:], "--help"]
        status = app(_shared_options_first(arguments), prog_name="bof", standalone_mode=False)
    except (KeyboardInterrupt, typer.Abort):
        status = _INTERRUPTED
    except Exception as error:
        if "--debug" in sys.argv:
            raise
        message, status = _explain(error)
        if CHILD_OPTION in sys.argv:
            tell_parent("error", message)
        else:
            say(f"Error: {message}")
    sys.exit(status)


def _explain(error: Exception) -> tuple[str, int]:
    """The message for the user, and the exit status."""
    if isinstance(error, BofError):
        return str(error), _USER_ERROR
    if hasattr(error, "format_message"):  # typer's complaint about the command line
        return _explain_usage(error), _USER_ERROR
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}{f': {error.filename}' if error.filename else ''}.", _USER_ERROR
    return f"unexpected {error!r:.300}. Run again with --debug to see where.", 1


def _explain_usage(error: Any) -> str:
    """Typer's complaint, and on a second line where to look or what to type."""
    complaint = error.format_message().replace("Value error, ", "")
    command = getattr(getattr(error, "ctx", None), "info_name", None)
    if command == "bof":
        return f"{complaint}\n`bof --help` lists the commands."
    if command not in _COMMANDS:
        return f"{complaint}\nAdd --help to see the options."
    if complaint.startswith("Missing") and command in EXAMPLES:
        return f"{complaint}\nFor example: {next(iter(EXAMPLES[command].values()))}"
    return f"{complaint}\n`bof {command} --help` explains the options."
