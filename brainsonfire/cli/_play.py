"""`bof play`."""

from contextlib import ExitStack, closing
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from brainsonfire.cli._common import (
    AsJson,
    Headless,
    Network,
    Stream,
    Token,
    report,
    say,
    settings_for,
)
from brainsonfire.events import Hit

if TYPE_CHECKING:
    from brainsonfire.ui._stage import Stage


class InputKind(StrEnum):
    KEYBOARD = "keyboard"
    EEG = "eeg"
    SOCKET = "socket"
    AUTO = "auto"


def play(
    song: Annotated[str, typer.Argument()] = "training",
    kind: Annotated[InputKind, typer.Option("--input")] = InputKind.KEYBOARD,
    session: Annotated[Path | None, typer.Option(metavar="DIR")] = None,
    port: int | None = None,
    stream: Stream = None,
    network: Network = False,
    token: Token = None,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Play a song."""
    from brainsonfire.charts._library import load_chart, locate_song
    from brainsonfire.inputs._base import Input
    from brainsonfire.inputs._eeg import EegInput
    from brainsonfire.inputs._simple import KeyboardInput, ScriptedInput
    from brainsonfire.inputs._socket import SocketInput
    from brainsonfire.ui._stage import Stage

    settings = settings_for(stream, network).changed("socket", port=port, token=token)
    chart = load_chart(locate_song(song, settings.game.song_folders))
    with ExitStack() as stack:
        source: Input = KeyboardInput()
        if kind == InputKind.AUTO:
            source = ScriptedInput(Hit(*note) for note in chart.notes)
        elif kind == InputKind.SOCKET:
            source = SocketInput(settings.socket)
        elif kind == InputKind.EEG:
            from brainsonfire.sessions._session import newest_trained

            session = session or newest_trained(Path(settings.sessions.folder))
            source = EegInput(settings.socket, ["--session", str(session)])
        stack.enter_context(closing(source))
        with Stage(settings, headless, say) as stage:
            stage.play(chart, source)
    report_play(stage, as_json)


def report_play(stage: "Stage", as_json: bool) -> None:
    """Of the last song played."""
    if stage.last is None:
        nothing = dict.fromkeys(("notes", "hits", "strays", "score"), 0)
        report(nothing | {"input": None, "assisted": False, "finished": False}, [], as_json)
        return
    result = stage.last.summary() | {"replay": stage.last_path and str(stage.last_path)}
    marks = [mark for mark in ("assisted", "simulated") if result[mark]]
    line = "{song}: {hits} of {notes} notes, {strays} stray hits, score {score}".format(**result)
    report(result, [line + (f" ({', '.join(marks)})." if marks else ".")], as_json)
