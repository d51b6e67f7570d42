"""What session.json holds."""

from typing import Annotated, Any, Literal, get_args

from pydantic import Field

from brainsonfire._base import Document, Part, limits
from brainsonfire.eeg import Channel, Role
from brainsonfire.errors import BofError

Condition = Literal["real", "air", "imagined", "observe", "toes", "imagined-toes"]
CONDITIONS: tuple[Condition, ...] = get_args(Condition)
DRUMMING: tuple[Condition, ...] = ("real", "air", "imagined", "observe")
Status = Literal["open", "kept", "set-aside"]


class ChannelEntry(Part):
    label: str
    name: str
    role: Role
    microvolts: float = Field(gt=0)


class Block(Part):
    """One song, or one imported file."""

    name: Annotated[str, Field(pattern=r"^block-\d+$")]
    condition: Condition
    status: Status
    """`open` until it is closed, so a block that was cut off stays open. It is used as it is."""
    source: str
    sfreq: float = Field(gt=0, le=2 * limits.MAX_RATE_HZ)
    channels: list[ChannelEntry] = Field(min_length=1, max_length=limits.CHANNELS)
    amplifier_delay_ms: float = 0
    simulated: bool = False
    step: int | None = None
    """Which step of the session's protocol it was recorded for."""

    def channel_layout(self) -> tuple[Channel, ...]:
        return tuple(Channel(c.label, c.name, c.role, c.microvolts) for c in self.channels)


class Manifest(Document):
    KIND = "session"

    participant: str
    created: str
    settings: dict[str, Any]
    protocol: dict[str, Any] | None = None
    blocks: list[Block]


def as_condition(name: str) -> Condition:
    for condition in CONDITIONS:
        if condition == name.lower():
            return condition
    raise BofError(f"There is no condition '{name}'. Choose from {', '.join(CONDITIONS)}.")
