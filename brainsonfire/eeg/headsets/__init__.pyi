from ._boards import (
    BRIDGED,
    PLAYBACK,
    Board,
    boards,
    brainflow,
    find_board,
    plain_board_name,
    wire_labels,
)
from ._packets import PacketCounter, bridge
from ._publisher import HeadsetPublisher, HeadsetStatus

__all__ = [
    "BRIDGED",
    "PLAYBACK",
    "Board",
    "HeadsetPublisher",
    "HeadsetStatus",
    "PacketCounter",
    "boards",
    "brainflow",
    "bridge",
    "find_board",
    "plain_board_name",
    "wire_labels",
]
