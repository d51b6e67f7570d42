"""`bof headset`."""

import signal
import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from brainsonfire._base import counted, end_with_parent, tell_parent
from brainsonfire.cli._common import Announce, AsChild, AsJson, report, say, settings_for
from brainsonfire.flows import live


def headset(
    board: Annotated[
        str | None,
        typer.Argument(
            metavar="BOARD",
            help="BrainFlow's name for the board, such as cyton, or actiview for Biosemi's"
            " ActiView. Default: list the boards.",
        ),
    ] = None,
    serial_port: Annotated[
        str,
        typer.Option(
            metavar="PORT", help="The serial port of its dongle, such as COM3 or /dev/ttyUSB0."
        ),
    ] = "",
    mac_address: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Its Bluetooth address.")
    ] = "",
    ip_address: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Its address on the network.")
    ] = "",
    ip_port: Annotated[
        int,
        typer.Option(
            min=0, max=65535, metavar="PORT", help="The network port that goes with that address."
        ),
    ] = 0,
    channels: Annotated[
        int,
        typer.Option(
            min=0,
            metavar="COUNT",
            help="How many channels ActiView's TCP tab says it sends. Default: the cap's, 8 EX"
            " and the status.",
        ),
    ] = 0,
    rate: Annotated[
        int, typer.Option(min=0, metavar="HZ", help="ActiView's sampling rate. Default: 2048.")
    ] = 0,
    serial_number: Annotated[
        str, typer.Option(metavar="TEXT", help="Its serial number, to choose among several.")
    ] = "",
    other_info: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="BrainFlow's other_info for this board, such as fw:2."),
    ] = None,
    command: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TEXT",
            help="Send this to the board at each start. Repeat the option to send several.",
        ),
    ] = None,
    file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The BrainFlow table to play back.")
    ] = None,
    master_board: Annotated[
        str, typer.Option(metavar="BOARD", help="The board that wrote that table.")
    ] = "",
    places: Annotated[
        str,
        typer.Option(
            metavar="LIST",
            help="Where the electrodes are, in the order of their wires, such as C3,C4,-,Cz with"
            " - for an unused wire. `best` and `usual` are ready-made lists.",
        ),
    ] = "",
    name: Annotated[
        str, typer.Option(metavar="NAME", help="The stream's name. Default: the board's.")
    ] = "",
    seconds: Annotated[
        float,
        typer.Option(
            min=0, metavar="SECONDS", help="Stop after this long. Default: run until Ctrl-C."
        ),
    ] = 0,
    network: Announce = False,
    as_json: AsJson = False,
    child: AsChild = False,
) -> None:
    """Publish a headset's EEG, or ActiView's, as a live stream.

    Once a board has worked here, `bof calibrate` and `bof play` can start it themselves, with
    --headset BOARD.
    """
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
        lines += ["actiview, for Biosemi's ActiView", "playback, with --file and --master-board"]
        return report(listed, lines, as_json)
    options = {
        "serial_port": serial_port,
        "mac_address": mac_address,
        "ip_address": ip_address,
        "ip_port": ip_port,
        "channels": channels,
        "rate": rate,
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
        vars(status),
        [f"{counted(status.samples, 'sample')} arrived, with {status.lost} lost."],
        as_json,
    )
