"""`bof headset`: a board as a stream, with its electrodes' places."""

import threading
from pathlib import Path
from typing import Any

from brainsonfire._base import Say, now
from brainsonfire.config import BoardSettings, Settings, remember
from brainsonfire.eeg import Channel, Role, check_size, motor_warning, names
from brainsonfire.eeg.headsets import (
    ACTIVIEW,
    BRIDGED,
    PLAYBACK,
    ActiViewPublisher,
    Board,
    HeadsetPublisher,
    HeadsetStatus,
    actiview_stream,
    after_commands,
    find_board,
    headset_link,
    plain_board_name,
    with_safe_defaults,
)
from brainsonfire.eeg.lsl import EegOutlet, burst_warning
from brainsonfire.errors import BofError
from brainsonfire.flows.live._headset_places import known_places, with_places

_STATUS_SECONDS = 5.0
_BIOSEMI_APP = "BioSemi"  # the name that Biosemi's own LSL app gives its stream


def layout_of(name: str, connection: BoardSettings) -> Board:
    if name != PLAYBACK:
        return find_board(name)
    if not (connection.master_board and Path(connection.file).is_file()):
        raise BofError("A playback needs an existing --file, and the --master-board that wrote it.")
    return find_board(connection.master_board)


def publish_headset(
    board_name: str,
    given: dict[str, Any],
    places: str,
    stream: str,
    seconds: float,
    settings: Settings,
    say: Say,
    on_ready: Say | None = None,
    stop: threading.Event | None = None,
) -> HeadsetStatus:
    """`given` are ways to reach the board. They are remembered once they have worked.

    A child of the game gives `on_ready`. That is told when the stream is up, and the rate is then
    not reported every few seconds. Setting `stop` releases the board and ends the stream.
    """
    name = plain_board_name(board_name)
    connection = settings.headsets.get(name, BoardSettings()).model_copy(update=given)
    stop = stop or threading.Event()

    def remember_connection() -> None:
        if given:
            remember("headsets", **{name: connection.model_dump(exclude_defaults=True)})

    if name == ACTIVIEW:
        if places:
            raise BofError(
                "A Biosemi cap's places follow from eeg.biosemi_cap. Leave out --places."
            )
        sent, stream = actiview_stream(connection, settings.eeg.biosemi_cap), stream or _BIOSEMI_APP

        def biosemi_outlet() -> EegOutlet:
            remember_connection()
            device = f"{sent.host}:{sent.port}"
            made = EegOutlet(stream, sent.sfreq, sent.channels, settings.eeg, device=device)
            size = f"{sent.width} channels at {sent.sfreq:g} Hz"
            (on_ready or say)(f"ActiView is on LSL as '{stream}': {size}.")
            return made

        relay = ActiViewPublisher(sent, biosemi_outlet, stop)
        relay.run(
            now() + seconds, say, (lambda: None) if on_ready else _StatusLine(relay.status, say)
        )
        return relay.status
    if connection.channels or connection.rate:
        raise BofError("--channels and --rate are for actiview alone. A board knows its own.")
    board = layout_of(name, connection)
    used = connection if name == PLAYBACK else with_safe_defaults(board, connection)
    board = after_commands(board, used.commands)
    check_size(board.sfreq, len(board.eeg), f"A {board.name}")
    known = known_places(board, with_places(board, settings, places, say))
    channels, stream = _channels(board, known or board.labels), stream or board.name
    labels, link = names(channels, Role.EEG), headset_link(board.name, connection.serial_port)

    def outlet() -> EegOutlet:
        remember_connection()
        simulated = board.name == "synthetic"
        device = used.mac_address or used.serial_number or used.serial_port or used.ip_address
        made = EegOutlet(stream, board.sfreq, channels, settings.eeg, simulated, True, link, device)
        if warning := motor_warning(labels):
            say(f"Warning: {warning}" + ("" if known else " Give them with --places."))
        (on_ready or say)(f"The {board.name} is on LSL as '{stream}': {' '.join(labels)}.")
        return made

    publisher = HeadsetPublisher(board, used, name == PLAYBACK, outlet, stop)
    status_line = _StatusLine(publisher.status, say)
    too_late: str | None = None

    def report_status() -> None:
        nonlocal too_late
        burst_seconds = publisher.status.burst_seconds or 0.0
        if not too_late and (too_late := burst_warning(stream, burst_seconds, link)):
            say(f"Warning: {too_late}")
        if not on_ready:
            status_line()

    publisher.run(now() + seconds, say, report_status)
    return publisher.status


def _channels(board: Board, places: list[str]) -> list[Channel]:
    """The stream's channels. A wire without a place keeps its label, and is not declared as EEG."""
    wires = [
        Channel(place or wire, place or wire, Role.EEG if place else Role.OTHER, board.microvolts)
        for wire, place in zip(board.labels, places)
    ]
    return [*wires, Channel(BRIDGED.label, BRIDGED.label, Role.OTHER)]


class _StatusLine:
    def __init__(self, status: HeadsetStatus, say: Say) -> None:
        self._status, self._say = status, say
        self._since: tuple[float, int] | None = None

    def __call__(self) -> None:
        status = self._status
        began, samples = self._since = self._since or (now(), status.samples)
        if now() - began > _STATUS_SECONDS:
            battery = "" if status.battery is None else f", battery {status.battery:.0f}%"
            rate = (status.samples - samples) / (now() - began)
            self._say(f"{rate:.0f} samples a second, {status.lost} lost so far{battery}.")
            self._since = None
