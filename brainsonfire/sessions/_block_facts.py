"""What a game publishes of a block on LSL. docs/protocol.md lists it for other programs."""

from pydantic import BaseModel, Field, FiniteFloat

from brainsonfire.sessions._manifest import DelayEntry, Live, SteeredBy


class BlockFacts(BaseModel):
    """What the events `start` and `status` say of a song, or of a run of trials."""

    id: str
    """Random, and new for each start. A resumed song keeps it."""
    block: str = ""
    """Its folder in the session, such as `block-03`. Empty if it is not kept."""
    step: int | None = None
    """Its place in the protocol, from 0."""
    condition: str
    label: str = ""
    participant: str = ""
    song: str = ""
    seconds: FiniteFloat | None = None
    """The position at which it ends, if that is known."""
    input: str = ""
    strokes_from: str | None = None
    """What gives the `stroke` events. None if there will be none."""
    stream: str | None = None
    """The player's EEG stream, as `--stream` takes it. None if they wear no cap."""
    simulated: bool = False
    decoder: str = ""
    """The name of what makes the decisions or leans. Empty if there is none, or it gave none."""
    assisted: bool = False
    long_notes: bool = False
    live: Live | None = None
    """This and the next three are those of the recorded `Block`, if there is one."""
    steered_by: SteeredBy | None = None
    delays: dict[str, DelayEntry] = Field(default_factory=dict)
    amplifier_delay_ms: FiniteFloat | None = None
    position: FiniteFloat = 0.0
    paused: bool = False
    left: int = 0
    """The true strokes of the left hand so far."""
    right: int = 0
