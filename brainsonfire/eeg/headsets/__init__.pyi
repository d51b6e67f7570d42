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
from ._dongle import headset_link, latency_timer_ms
from ._losses import PacketCounter
from ._opening import after_commands, with_safe_defaults
from ._publisher import HeadsetPublisher, HeadsetStatus, bridge

__all__ = [
    "BRIDGED",
    "PLAYBACK",
    "Board",
    "HeadsetPublisher",
    "HeadsetStatus",
    "PacketCounter",
    "after_commands",
    "boards",
    "brainflow",
    "bridge",
    "find_board",
    "headset_link",
    "latency_timer_ms",
    "plain_board_name",
    "wire_labels",
    "with_safe_defaults",
]
