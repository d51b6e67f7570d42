"""Setting up a headset in the window: which board, how it is reached, and where its wires go.

Nothing is connected here. The player that comes out of it starts the headset when it is opened.
"""

import re
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from brainsonfire._base import counted
from brainsonfire.config import BoardSettings
from brainsonfire.eeg import headsets
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind
from brainsonfire.flows import live
from brainsonfire.flows.players import Game, Player
from brainsonfire.ui.screens import Offer, ask_text, pick_offer

_COMMON_BOARDS = "cyton", "cyton_daisy", "ganglion", "ganglion_native", "unicorn", "crown"
_ON_A_SERIAL_PORT = re.compile(r"cyton|cyton_daisy|ganglion|freeeeg\d+|.*_bled|.*_serial.*")
_SERIAL_DEVICES = "ttyUSB*", "ttyACM*", "cu.usb*"  # in /dev, on Linux and macOS
_WIFI_SHIELD_ADDRESS = "192.168.4.1"  # on the network that the shield itself makes
_WIFI_LOCAL_PORT = 6789  # any free port will do
_HIGHEST_NUMBER = 65535  # of a port; no rate or count of channels comes near it


class _Question(NamedTuple):
    key: str
    """In `BoardSettings`."""
    title: str
    explanation: str
    suggestion: str | int


def set_up_headset(game: Game, usual: Player) -> Player | None:
    """Ask all that `bof headset` would need to be told. None means going back."""
    if not (board := _choose_board(game)):
        return None
    connection = usual.settings.headsets.get(board, BoardSettings())
    for key, title, explanation, suggestion in _questions(board, usual):
        read: Callable[[str], object] = _number if isinstance(suggestion, int) else _not_empty
        known = str(getattr(connection, key) or suggestion)
        if (answer := ask_text(game.window, title, explanation, known, read)) is None:
            return None
        connection = connection.model_copy(update={key: answer})
    if board != headsets.ACTIVIEW and not _place_wires(game, headsets.find_board(board)):
        return None
    ways = {
        InputKind.IMAGERY: Offer("Imagery", "Play by thought: imagine a hand. No calibration."),
        InputKind.EEG: Offer("EEG", "Drum, and let your EEG play. It needs a calibration."),
    }
    if (index := pick_offer(game.window, "How will you play?", [*ways.values()])) is None:
        return None
    settings = game.settings.changed("headsets", **{board: connection.model_dump()})
    return replace(usual, input=[*ways][index], headset=board, settings=settings)


def _choose_board(game: Game) -> str | None:
    actiview = Offer("Biosemi ActiView", "Switch on the server in ActiView's TCP tab first.")
    offers = {headsets.ACTIVIEW: actiview}
    try:
        boards = headsets.boards()
    except BofError as error:
        offers[""] = Offer("Wireless headsets", str(error), available=False)
    else:
        for name in dict.fromkeys([*_COMMON_BOARDS, "synthetic", *sorted(boards)]):
            if board := boards.get(name):
                about = f"{counted(len(board.eeg), 'channel')} at {board.sfreq:g} Hz"
                if name == "synthetic":
                    about = "A made-up signal, to try this without hardware. It is no brain's."
                offers[name] = Offer(name, about)
    index = pick_offer(game.window, "Which headset?", [*offers.values()])
    return None if index is None else [*offers][index]


def _questions(board: str, player: Player) -> list[_Question]:
    """What must be known to reach this board. Most Bluetooth boards are found without help."""
    if board == headsets.ACTIVIEW:
        usual = headsets.actiview_stream(BoardSettings(), player.settings.eeg.biosemi_cap)
        where = "The computer on which ActiView runs. This one is 127.0.0.1."
        in_tab = "As ActiView's TCP tab shows it."
        return [
            _Question("ip_address", "ActiView's address", where, usual.host),
            _Question("ip_port", "ActiView's port", in_tab, usual.port),
            _Question("channels", "How many channels are sent?", in_tab, usual.width),
            _Question("rate", "The sampling rate, in Hz", in_tab, int(usual.sfreq)),
        ]
    if board.endswith("_wifi"):
        join, free = "Join the shield's network first.", "Any free port of this computer."
        return [
            _Question("ip_address", "The WiFi shield's address", join, _WIFI_SHIELD_ADDRESS),
            _Question("ip_port", "The port to receive on", free, _WIFI_LOCAL_PORT),
        ]
    if not _ON_A_SERIAL_PORT.fullmatch(board):
        return []
    ports = sorted(str(port) for pattern in _SERIAL_DEVICES for port in Path("/dev").glob(pattern))
    found = f"Found: {', '.join(ports)}." if ports else "None was found. Is it plugged in?"
    if sys.platform == "win32":
        found = "Device Manager lists it under Ports, with a name such as COM3."
    explanation = f"The serial port of its USB dongle or cable. {found}"
    return [_Question("serial_port", "Which port?", explanation, ports[0] if ports else "")]


def _not_empty(text: str) -> str:
    if not text:
        raise BofError("This is needed to reach the headset. Type it, or press Esc to go back.")
    return text


def _number(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) <= _HIGHEST_NUMBER):
        raise BofError(f"Type a whole number from 1 to {_HIGHEST_NUMBER}.")
    return int(text)


def _place_wires(game: Game, board: headsets.Board) -> bool:
    """Ask where loose electrodes are, and remember it. False means going back."""
    if board.places:
        return True
    known = live.known_places(board, game.settings)
    wirings = live.named_wirings(len(board.eeg))
    explanation = "List them in the order of the wires, with - for an unused one. Or type " + (
        " or ".join(f"{word} ({' '.join(places)})" for word, places in wirings.items())
    )
    settings = ask_text(
        game.window,
        f"Where are the {len(board.eeg)} electrodes?",
        explanation,
        " ".join(place or "-" for place in known or ()),
        lambda text: live.with_places(board, game.settings, text or "-", game.say),
    )
    game.settings = settings or game.settings
    return settings is not None
