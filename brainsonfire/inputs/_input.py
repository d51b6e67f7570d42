"""What a song tells those who take part in it, and what it asks of them."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from brainsonfire.charts import Note
from brainsonfire.config import Signals
from brainsonfire.events import Hit, Lane


@dataclass(frozen=True)
class Cue:
    """A song starts or resumes."""

    song: str
    position: float
    notes: tuple[Note, ...]
    """Those still to come."""
    stamp_of: Callable[[float], float]
    """From song time to wall time."""
    condition: str = "real"
    """What the volunteer was asked to do: to drum on the pads, in the air, and so on."""


@dataclass
class DecoderView:
    """What a decoder has said of itself, for the screen."""

    signal: str = "waiting"
    alignment: str = ""
    """`settling`, `settled` or `different`; empty if the model does not align."""
    left: float = 0.0
    right: float = 0.0
    sensitivity: int = 0
    bad_channels: list[str] = field(default_factory=list)
    trace: deque[list[float]] = field(default_factory=lambda: deque(maxlen=128))


@dataclass(frozen=True)
class DecoderResult:
    """A song's decisions against the true strokes, for the screen. Times are in seconds."""

    figures: dict[str, Any]
    """`strokes`, `hits`, `wrong_hand`, `false_alarms_per_min`, `delay` and `player_misses`."""
    predicted: dict[str, float | None]
    seconds: float
    notes: list[float]
    strokes: list[Hit]
    decisions: list[tuple[float, Lane, str]]
    """Each with its fate: `hit`, `wrong hand`, `false alarm` or `excused`."""

    def in_words(self) -> str:
        delay = self.figures["delay"]
        return (
            "The decoder hit {hits} of {strokes} strokes, with {wrong_hand} on the wrong hand and "
            "{false_alarms_per_min:.1f} false alarms a minute"
        ).format(**self.figures) + ("." if delay is None else f", after {1000 * delay:.0f} ms.")


class Listener:
    """Is told what happens in a song, as an input or a recorder is. Hits here carry wall times."""

    def problem(self) -> str | None:
        """Why the song must wait, for as long as it must."""
        return None

    def prepare(self) -> None:
        """A song is about to be played."""

    def song_started(self, cue: Cue) -> None:
        pass

    def step_taken(self) -> None:
        """Once a frame, in pauses too."""

    def key_pressed(self, lane: Lane, stamp: float) -> None:
        """A lane's key went down."""

    def note_due(self, note: Hit) -> None:
        pass

    def hit_played(self, hit: Hit) -> None:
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
    """The most seconds between a hit and the poll that returns it."""
    assisted = False
    signals: Signals | None = None
    """What the decoder's model listens to, if that is known."""
    decoder: DecoderView | None = None
    about: Sequence[str] = ()
    """Lines to show before a song, such as whose model is playing."""
    script: tuple[Hit, ...] | None = None
    """The hits to come in song time, if they are known; their sound is then mixed in exactly."""

    def poll(self) -> list[Hit]:
        return []

    def has_hit(self) -> bool:
        """Whether a hit waits that is late already, and should be shown at once."""
        return False

    def nudge_sensitivity(self, steps: int) -> None:
        pass

    def notice(self) -> str | None:
        """Something to show that does not hold up the song."""
        return None
