from ._actiview import ACTIVIEW, ActiViewPublisher, actiview_stream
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
    "ACTIVIEW",
    "BRIDGED",
    "PLAYBACK",
    "ActiViewPublisher",
    "Board",
    "HeadsetPublisher",
    "HeadsetStatus",
    "PacketCounter",
    "actiview_stream",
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
