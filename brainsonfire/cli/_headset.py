"""`bof headset`."""

import signal
import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from brainsonfire._base import end_with_parent, tell_parent
from brainsonfire.cli._common import AsChild, AsJson, Network, report, say, settings_for
from brainsonfire.flows import live

_Text = Annotated[str, typer.Option(metavar="TEXT", help="How to reach the board; remembered.")]


def headset(
    board: Annotated[str | None, typer.Argument(help="Such as cyton. Default: list them.")] = None,
    serial_port: _Text = "",
    mac_address: _Text = "",
    ip_address: _Text = "",
    ip_port: Annotated[int, typer.Option(min=0, max=65535)] = 0,
    serial_number: _Text = "",
    other_info: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="BrainFlow's other_info, such as fw:2; remembered."),
    ] = None,
    command: Annotated[
        list[str] | None,
        typer.Option(metavar="TEXT", help="Send this to the board first; repeatable, remembered."),
    ] = None,
    file: Annotated[Path | None, typer.Option(help="For `playback`: a BrainFlow table.")] = None,
    master_board: Annotated[
        str, typer.Option(help="For `playback`: the board that wrote it.")
    ] = "",
    places: Annotated[
        str, typer.Option(help="The electrodes in order (- if unused), `best` or `usual`.")
    ] = "",
    name: Annotated[str, typer.Option(help="The stream's name. Default: the board's.")] = "",
    seconds: Annotated[float, typer.Option(min=0, help="Stop after this long.")] = 0,
    network: Network = False,
    as_json: AsJson = False,
    child: AsChild = False,
) -> None:
    """Publish a wireless headset as an LSL stream."""
    stop = end_with_parent(live.RELEASE_SECONDS) if child else None
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        signal.signal(
            signal.SIGHUP, signal.default_int_handler
        )  # a closed terminal releases it too
    from brainsonfire.eeg.headsets import boards

    if board is None:
        listed = [
            {"board": b.name, "sfreq": b.sfreq, "channels": b.labels} for b in boards().values()
        ]
        lines = [
            f"{b.name:28}{b.sfreq:6g} Hz{len(b.eeg):4} channels  {' '.join(b.places)[:60]}"
            for b in boards().values()
        ]
        return report(listed, [*lines, "playback, with --file and --master-board"], as_json)
    options = {
        "serial_port": serial_port,
        "mac_address": mac_address,
        "ip_address": ip_address,
        "ip_port": ip_port,
        "serial_number": serial_number,
        "file": file and str(file.resolve()),
        "master_board": master_board,
    }
    given: dict[str, object] = {key: value for key, value in options.items() if value}
    # For these two, an empty text is an answer: it clears what was remembered.
    if other_info is not None:
        given["other_info"] = other_info
    if command:
        given["commands"] = [text for text in command if text]
    settings = settings_for(network=network)
    remark = partial(tell_parent, "remark") if child else say
    on_ready = partial(tell_parent, "ready") if child else None
    status = live.publish_headset(
        board, given, places, name, seconds or float("inf"), settings, remark, on_ready, stop
    )
    report(
        vars(status), [f"{status.samples} samples arrived, and {status.lost} were lost."], as_json
    )
