"""What the live loop asks of a decoder, and what it knows of the game."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from pathlib import Path

from brainsonfire._base import Say, now
from brainsonfire.eeg.lsl import Chunk, LslSource
from brainsonfire.errors import BofError
from brainsonfire.protocol import DecoderMessage, GameConnection, GameMessage, finite


class GameState:
    """What the game has said. It has a thread, so that the song's position is stamped at once."""

    def __init__(self) -> None:
        self.note_stamps: list[float] = []
        self.sensitivity = 0.0
        self.ended = False
        self.orders: deque[GameMessage] = deque(maxlen=1)
        """The newest `begin` or `restart` that has not been carried out."""
        self.failure: Exception | None = None

    def listen(self, game: GameConnection) -> None:
        try:
            while True:
                for message in game.receive(1.0):
                    self._hear(message)
        except (ConnectionError, BofError) as error:
            self.failure = error

    def _hear(self, message: GameMessage) -> None:
        if message["event"] == "sensitivity":
            self.sensitivity = finite(message.get("steps")) or 0.0
        elif message["event"] in ("begin", "restart"):
            self.ended = False
            self.orders.append(message)
        elif message["event"] in ("song", "pause", "end"):
            self.ended |= message["event"] == "end"
            start, notes = now() - (finite(message.get("position")) or 0.0), message.get("notes")
            times = map(finite, notes if isinstance(notes, list) else [])
            self.note_stamps = sorted(start + time for time in times if time is not None)


class StreamDecoder(ABC):
    """A decoder on a live stream. It turns chunks of samples into the protocol's messages."""

    def __init__(self, source: LslSource, say: Say, delay_seconds: float) -> None:
        """`delay_seconds` is the amplifier's, from the scalp to a sample's stamp."""
        self._source, self._say, self._delay = source, say, delay_seconds
        self._source_name = f"The stream '{source.name}'"

    @property
    @abstractmethod
    def samples_wanted(self) -> int:
        """How many more samples it needs before it has something to say."""

    @abstractmethod
    def introduction(self) -> list[str]:
        """What the user should know before the first message."""

    @abstractmethod
    def start_afresh(self, keep_alignment: bool) -> None:
        """Count time from the next sample. With the alignment kept, it need not settle anew."""

    @abstractmethod
    def begin_song(self, session: Path, block: Path) -> bool:
        """Read the model again for a recorded song. Returns whether it must start afresh."""

    @abstractmethod
    def decode(self, chunk: Chunk, start: float, game: GameState) -> Iterator[DecoderMessage]:
        """`start` is the wall time of the first sample since it started afresh."""

    def without_samples(self) -> DecoderMessage:
        """The heartbeat for a step in which no samples came. It never plays or steers."""
        source = self._source
        return {"event": "none", "p": 0, "signal": source.state, "detail": source.problem() or ""}
