"""What session.json holds."""

import re
from typing import Annotated, Any, Literal, get_args

from pydantic import Field

from brainsonfire._base import Document, Part, limits
from brainsonfire.config import Signals
from brainsonfire.eeg import Channel, Processing, Role, are_biosemi_labels, biosemi_names
from brainsonfire.errors import BofError

MANIFEST = "session.json"
Condition = Literal["real", "air", "imagined", "observe", "toes", "imagined-toes", "play", "rest"]
"""What the participant was asked to do. `play` means play by EEG with no true strokes known, and
`rest` is a baseline with neither notes nor strokes."""
CONDITIONS: tuple[Condition, ...] = get_args(Condition)
DRUMMING: tuple[Condition, ...] = ("real", "air", "imagined", "observe")
Status = Literal["open", "kept", "set-aside"]
IMPORT, SIMULATOR = "import", "simulator"
"""The `source` of the blocks that are no live recordings."""


class ChannelEntry(Part):
    """A `Channel` as it is stored."""

    label: str
    name: str
    role: Role
    microvolts: float = Field(gt=0)


class Live(Part):
    """How a block was played by EEG."""

    truth: Literal["midi-drums", "keyboard", "gamepad", "simulated", "emg"] | None
    """What gave the true strokes."""
    model: str
    """The start of the model file's SHA-256, or the name that an outside decoder gave."""
    outside: bool = False
    """Whether another program decoded, over the socket. Nothing is known of its model."""
    participant: str
    """Whose model it is."""
    trained_on: list[str]
    """The conditions that the model was trained on."""
    predicted: dict[str, float | None]
    """Training's `hit_rate`, `wrong_hand_rate`, `false_alarms_per_min` and `delay`."""
    tolerance_seconds: float = Field(gt=0)
    assisted: bool
    signals: Signals = "all"
    """What the model listened to. Before version 3, every model took all signals."""


class SteeredBy(Part):
    """The imagery model whose leans played a block of long notes."""

    model: str
    """The start of the model file's SHA-256, or the name that an outside decoder gave."""
    outside: bool = False
    """Whether another program decoded, over the socket. Nothing is known of its model."""
    participant: str
    """Whose model it is. The starting weights are nobody's."""
    signals: Signals
    """What the decoder listened to."""


class DelayEntry(Part):
    """A `Delay` as it is stored."""

    ms: float
    spread_ms: float | None = None
    measured: bool = True


class Block(Part):
    """One song, or one imported file."""

    name: Annotated[str, Field(pattern=r"^block-\d+$")]
    condition: Condition
    label: str = ""
    """The researcher's own name for the block's part in their design, such as `slow`."""
    status: Status
    """`open` while it is written. A live recording that was cut off stays open, and is used."""
    source: str
    sfreq: float = Field(gt=0, le=2 * limits.MAX_RATE_HZ)
    channels: list[ChannelEntry] = Field(min_length=1, max_length=limits.CHANNELS)
    amplifier_delay_ms: float = 0
    """Added to every event's time when the block is read."""
    delays: dict[str, DelayEntry] = Field(default_factory=dict)
    """Those of `screen`, `sound` and `pads` that applied. The stored events are corrected for
    them already, so no reader applies them. Before version 4 they were not stored."""
    simulated: bool = False
    step: int | None = None
    """Which step of the session's protocol it was recorded for."""
    program_version: str | None = None
    """Of the program that recorded or imported it. Before version 3 it was not stored."""
    processing: Processing | None = None
    """What an imported file declared of its filters, reference and projections."""

    imported: bool = False
    """Whether it was cut from another program's recording by the game's own events. Its `source`
    is `import` until the whole import is written, and from then on it reads as a live recording."""

    live: Live | None = None
    long_notes: bool = False
    """Whether the song asked for lasting imagery. Such a block has no strokes to learn from."""
    steered_by: SteeredBy | None = None

    @property
    def labelled(self) -> bool:
        """Whether it can be trained on. Play by EEG needs true strokes: notes are not labels."""
        if self.condition == "rest":
            return False
        return self.live.truth is not None if self.live else self.condition != "play"

    @property
    def is_live_recording(self) -> bool:
        """Whether it was written as it happened, and was neither imported nor simulated at once."""
        if self.imported:
            return self.source != IMPORT
        return self.source not in (IMPORT, SIMULATOR) or bool(self.live) or self.step is not None

    def channel_layout(self) -> tuple[Channel, ...]:
        """The block's channels, with the names that version 1 got wrong corrected."""
        # Version 1 named a dense Biosemi cap's electrodes by their labels, which are other places.
        eeg = [c.name for c in self.channels if c.role == Role.EEG]
        size = 256 if any(re.fullmatch(r"[EGH]\d+", name) for name in eeg) else 128
        true = biosemi_names(size) if are_biosemi_labels(eeg) else {}
        return tuple(
            Channel(c.label, true.get(c.name, c.name), c.role, c.microvolts) for c in self.channels
        )


class Manifest(Document):
    """The content of session.json."""

    KIND = "session"
    VERSION = 4

    participant: str
    participant_tag: str | None = None
    """See `Person.tag`. Formats 1 and 2 have none."""
    former_codes: list[str] = Field(default_factory=list)
    """Codes that were corrected. A model that was trained here earlier still carries one."""
    created: str
    program_version: str | None = None
    """Of the program that began the session. Before version 3 it was not stored."""
    settings: dict[str, Any]
    protocol: dict[str, Any] | None = None
    blocks: list[Block]
    learns_with: list[str] = Field(default_factory=list)
    """Only format 2 wrote it: the sessions whose models were played here, as relative paths."""


def as_condition(name: str) -> Condition:
    for condition in CONDITIONS:
        if condition == name.lower():
            return condition
    raise BofError(f"There is no condition '{name}'. Choose from {', '.join(CONDITIONS)}.")
