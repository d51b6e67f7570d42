"""The base classes of inputs and listeners, and the data that they exchange with a song."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from brainsonfire.charts import Note
from brainsonfire.config import Delay, Signals
from brainsonfire.events import Hit, Lane
from brainsonfire.outcome import Outcome
from brainsonfire.steering import Lean, LongNote


@dataclass(frozen=True)
class Cue:
    """What listeners are told when a song starts or resumes."""

    song: str
    position: float
    notes: tuple[Note, ...]
    """The notes that are still to come."""
    stamp_of: Callable[[float], float]
    """Converts a song time to a wall time."""
    condition: str = "real"
    """What the volunteer was asked to do: to drum on the pads, in the air, and so on."""
    long_notes: tuple[LongNote, ...] = ()
    """The long notes that are still to come, in song time. Their starts are in `notes` too."""
    delays: dict[str, Delay] = field(default_factory=dict)
    """The delays of `screen`, `sound` and `pads` that the notes and hits are corrected for."""


@dataclass
class DecoderView:
    """What a decoder has said of itself, for the screen."""

    signal: str = "waiting"
    detail: str = ""
    """A sentence for the player on what is wrong with the signal, if anything is."""
    alignment: str = ""
    """`settling`, `settled` or `different`; empty if the model does not align."""
    left: float = 0.0
    right: float = 0.0
    sensitivity: int = 0
    bad_channels: list[str] = field(default_factory=list)
    trace: deque[list[float]] = field(default_factory=lambda: deque(maxlen=128))


@dataclass(frozen=True)
class DecoderResult:
    """A song's decisions against the true strokes, for the screen.

    Times are in seconds from the start of the recording.
    """

    measured: Outcome
    predicted: Outcome | None
    """What cross-validation in training led one to expect. None for an outside decoder."""
    player_misses: int
    """The notes that the player did not strike, and which no decoder could therefore have hit."""
    seconds: float
    """The length of the recording."""
    notes: list[float]
    strokes: list[Hit]
    decisions: list[Hit]
    """In the order of `measured.outcomes`, which says what came of each."""
    name: str = ""
    """What an outside decoder calls itself. Empty for the game's own."""


class Listener:
    """Something that is told what happens in a song, such as an input or a recorder.

    Every method does nothing by default. All the hits and notes given here carry wall times.
    """

    is_struck = False
    """Whether it is pads or keys, which only a song of real drumming needs."""

    def remarks(self) -> list[str]:
        """Sentences on the strokes of this song that were dropped, or may have been doubled."""
        return []

    def problem(self) -> str | None:
        """A sentence on why the song cannot go on, or None. The song pauses until it is None."""
        return None

    def prepare(self) -> None:
        """A song is about to be played."""

    def song_started(self, cue: Cue) -> None:
        pass

    def step_taken(self) -> None:
        """Called once a frame, during pauses too."""

    def key_pressed(self, lane: Lane, stamp: float) -> None:
        """A lane's key went down."""

    def key_released(self, lane: Lane, stamp: float) -> None:
        """A lane's key came up again."""

    def long_note_due(self, note: LongNote) -> None:
        """A long note has begun. `note_due` is not called for it."""

    def note_due(self, note: Hit) -> None:
        """A note has reached the strike line."""
        pass

    def hit_played(self, hit: Hit) -> None:
        """The player's input has given a hit."""
        pass

    def song_paused(self) -> None:
        pass

    def song_ended(self) -> None:
        pass

    def close(self) -> None:
        pass


class Input(Listener):
    """A source of hits, each stamped with the wall time at which it happened."""

    name: str
    """What replays and scores call it: an `InputKind`, or `simulated` for simulated pads."""
    worst_delay = 0.03
    """The longest time, in seconds, between a hit and the poll that returns it."""
    delay: Delay | None = None
    """The measured delay of the pads, which is already taken off the hits' times."""
    lean_patience = 0.0
    """How many seconds later still a lean may come. A long note can wait, as a rest follows it."""
    assisted = False
    simulated = False
    """Whether a decoder has said that its EEG is simulated. It may say so during a song."""
    signals: Signals | None = None
    """What the decoder's model listens to, if that is known."""
    decoder: DecoderView | None = None
    about: Sequence[str] = ()
    """Lines to show before a song, such as whose model is playing."""
    banner: str = ""
    """A line that stays on the song's screen and its results, and says that this is no live play.

    A play with a banner earns no best score, and is nobody's progress. Its `about` is a
    title and then where the recorded person stands, and stays on the screen too.
    """
    lean_script: tuple[Lean, ...] | None = None
    """The leans to come in song time, in a replay of long notes."""
    script: tuple[Hit, ...] | None = None
    """The hits to come in song time, if they are known; their sound is then mixed in exactly."""

    @property
    def is_decoder(self) -> bool:
        """Whether its hits are decisions, which are shown in every condition and never sounded."""
        return self.decoder is not None

    def poll(self) -> list[Hit]:
        """The hits since the last call."""
        return []

    def poll_leans(self) -> list[Lean]:
        """The leans since the last call, with wall times. Call `poll` first."""
        return []

    def has_hit(self) -> bool:
        """Whether a delayed hit is waiting, so that the next frame should be drawn at once."""
        return False

    def nudge_sensitivity(self, steps: int) -> None:
        """Make a decoder more sensitive by this many steps, or less if they are negative."""
        pass

    def notice(self) -> str | None:
        """Something to show that does not hold up the song."""
        return None
