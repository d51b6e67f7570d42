"""BrainFlow's boards, as it describes them."""

from functools import cache
from typing import Any, NamedTuple

from brainsonfire.eeg import Declared
from brainsonfire.errors import BofError

_USUAL_WIRING = "Fp1,Fp2,C3,C4,P7,P8,O1,O2"  # BrainFlow's guess for boards with loose wires
PLAYBACK = "playback_file"
BRIDGED = Declared("Interpolated", "uV", "misc")
"""A last channel, which is 1 at each sample that stands in for a lost one."""


class Board(NamedTuple):
    name: str
    number: int
    sfreq: float
    width: int
    """The rows of its data, which are the columns of its tables."""
    eeg: list[int]
    places: list[str]
    """The electrodes' 10-20 names. Empty if the user places the electrodes freely."""
    counter: int | None
    stamp: int
    marker: int | None
    battery: int | None

    @property
    def labels(self) -> list[str]:
        return self.places or wire_labels(self.name, len(self.eeg))

    @property
    def is_ant_neuro(self) -> bool:
        return self.name.startswith("ant_neuro")

    @property
    def microvolts(self) -> float:
        """How many microvolts one unit of its EEG is. BrainFlow passes on ANT Neuro's volts."""
        return 1e6 if self.is_ant_neuro else 1.0


def wire_labels(board: str, count: int) -> list[str]:
    """Labels for channels whose positions are unknown, such as Cyton1 or Ch1.

    OpenBCI boards get their own, so that `eeg.rename` for them affects no other amplifier.
    """
    maker = next((name for name in ("Cyton", "Ganglion") if name.lower() in board.lower()), "Ch")
    return [f"{maker}{number}" for number in range(1, count + 1)]


@cache
def brainflow() -> Any:
    """BrainFlow's module `board_shim`, with its log switched off."""
    try:
        import brainflow.board_shim as shim

        shim.BoardShim.disable_board_logger()
    except (ImportError, OSError) as error:
        raise BofError(
            "Headsets need BrainFlow: pip install brainflow (the extra `headsets`)."
        ) from error
    return shim


@cache
def boards() -> dict[str, Board]:
    """Those with EEG, by their names in lower case. None is opened for this."""
    shim, found = brainflow(), {}
    for member in shim.BoardIds:
        about = {} if member.name == "NO_BOARD" else shim.BoardShim.get_board_descr(member.value)
        if about.get("eeg_channels"):
            name, places = member.name.lower().replace("_board", ""), about.get("eeg_names", "")
            found[name] = Board(
                name,
                member.value,
                about["sampling_rate"],
                about["num_rows"],
                about["eeg_channels"],
                places.split(",") if places and not places.startswith(_USUAL_WIRING) else [],
                about.get("package_num_channel"),
                about["timestamp_channel"],
                about.get("marker_channel"),
                about.get("battery_channel"),
            )
    return found


def plain_board_name(name: str) -> str:
    plain = name.lower().replace("-", "_").replace("_board", "")
    return PLAYBACK if plain == "playback" else plain


def find_board(name: str) -> Board:
    import difflib

    if board := boards().get(plain_board_name(name)):
        return board
    near = difflib.get_close_matches(plain_board_name(name), boards(), n=3)
    hint = f" Did you mean {' or '.join(near)}?" if near else ""
    raise BofError(f"There is no board '{name}'.{hint} `bof headset` lists them.")
