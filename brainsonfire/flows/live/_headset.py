"""`bof headset`: a board as a stream, with its electrodes' places."""

import sys
from pathlib import Path
from typing import Any

from brainsonfire._base import Say, now, read_toml, shipped
from brainsonfire.config import BoardSettings, Settings, remember, settings_path
from brainsonfire.eeg import Channel, Role, check_size, motor_warning, standard_name
from brainsonfire.eeg.headsets import (
    BRIDGED,
    PLAYBACK,
    Board,
    HeadsetPublisher,
    HeadsetStatus,
    brainflow,
    find_board,
    plain_board_name,
)
from brainsonfire.eeg.lsl import EegOutlet
from brainsonfire.errors import BofError

_STATUS_SECONDS = 5.0
_USUAL_PLACES = "Fp1 Fp2 C3 C4 P7 P8 O1 O2 F7 F8 F3 F4 T7 T8 P3 P4"


def layout_of(name: str, connection: BoardSettings) -> Board:
    if name != PLAYBACK:
        return find_board(name)
    if not (connection.master_board and Path(connection.file).is_file()):
        raise BofError("A playback needs an existing --file, and the --master-board that wrote it.")
    return find_board(connection.master_board)


def _known_places(board: Board, settings: Settings) -> list[str] | None:
    renamed = {label.lower(): place for label, place in settings.eeg.rename.items()}
    places = board.places or [renamed.get(label.lower(), "") for label in board.labels]
    return places if all(places) else None


def with_places(board: Board, settings: Settings, given: str, say: Say) -> Settings:
    """Asks once, on a terminal, where a board's loose electrodes are, and remembers it."""
    count = len(board.eeg)
    if not given and (_known_places(board, settings) or not (sys.stdin and sys.stdin.isatty())):
        return settings
    if board.places:
        raise BofError(
            f"A {board.name}'s electrodes are fixed. If it is worn otherwise, see eeg.rename."
        )
    choices = {
        "best": list(read_toml(shipped("configs") / "openbci-16.toml")["eeg"]["rename"].values())[
            :count
        ],
        "usual": _USUAL_PLACES.split()[:count],
    }
    if not given:
        say(f"Where are the {board.name}'s {count} electrodes? List them in order, or type a word:")
        for word, places in choices.items():
            say(f"  {word:6} {' '.join(places)}")
        given = sys.stdin.readline()
    listed = choices.get(given.strip().lower()) or given.replace(",", " ").split()
    places = [standard_name(place) or "" for place in listed]
    if len(set(places) - {""}) != count or len(places) != count:
        raise BofError(f"Give {count} different 10-20 places, as in: {' '.join(choices['best'])}")
    wires = {label.lower(): place for label, place in zip(board.labels, places)}
    stored = read_toml(settings_path()) if settings_path().exists() else {}
    remember("eeg", rename=stored.get("eeg", {}).get("rename", {}) | wires)
    return settings.changed("eeg", rename=settings.eeg.rename | wires)


def publish_headset(
    board_name: str,
    given: dict[str, Any],
    places: str,
    stream: str,
    seconds: float,
    settings: Settings,
    say: Say,
    on_ready: Say | None = None,
) -> HeadsetStatus:
    """`given` are ways to reach the board. They are remembered once they have worked.

    A child of the game gives `on_ready`. That is told when the stream is up, and the rate is then
    not reported every few seconds.
    """
    name = plain_board_name(board_name)
    connection = settings.headsets.get(name, BoardSettings()).model_copy(update=given)
    board = layout_of(name, connection)
    check_size(board.sfreq, len(board.eeg), f"A {board.name}")
    known = _known_places(board, with_places(board, settings, places, say))
    labels, stream = known or board.labels, stream or board.name
    channels = [Channel(label, label, Role.EEG) for label in labels]
    channels.append(Channel(BRIDGED.label, BRIDGED.label, Role.OTHER))

    def outlet() -> EegOutlet:
        if given:
            remember("headsets", **{name: connection.model_dump(exclude_defaults=True)})
        made = EegOutlet(
            stream, board.sfreq, channels, settings.eeg, board.name == "synthetic", True
        )
        if warning := motor_warning(labels):
            say(f"Warning: {warning}" + ("" if known else " Give them with --places."))
        (on_ready or say)(f"The {board.name} is on LSL as '{stream}': {' '.join(labels)}.")
        return made

    parameters, opened = connection.model_dump(exclude={"master_board"}), board.number
    if name == PLAYBACK:
        parameters["master_board"], opened = board.number, brainflow().BoardIds.PLAYBACK_FILE_BOARD
    publisher = HeadsetPublisher(board, opened, parameters, outlet)
    report_status = (lambda: None) if on_ready else _StatusLine(publisher.status, say)
    publisher.run(now() + seconds, say, report_status)
    return publisher.status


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
