"""The song's clock, which owns every offset."""

from brainsonfire.config import OffsetSettings

_SMOOTHING_SECONDS = 0.5  # the sound card's jittery position is averaged over about this long
_CATCH_UP_SECONDS = 1.5  # a lag behind the card is made up over about this long
_MOST_SLEW = 0.01  # the pace changes by at most 1%, which the eye does not notice
_STALL_SECONDS = 0.1  # a larger difference is no jitter: the card has skipped or stalled


class SongClock:
    """Maps wall time to song time. It follows the sound card by changing pace, never by going back.

    The position is that of the sample being handed to the card. Every method takes the wall time,
    so a dropped frame changes nothing.
    """

    def __init__(self, offsets: OffsetSettings, position: float) -> None:
        self._audio = offsets.audio_ms / 1000
        self._display = offsets.display_ms / 1000
        self._input = offsets.input_ms / 1000
        self._position, self._wall = position, 0.0
        self._pace = self._lag = 0.0
        self.running = False

    def position(self, wall: float) -> float:
        return self._position + (wall - self._wall) * self._pace

    def heard(self, wall: float) -> float:
        """The song time that reaches the ear."""
        return self.position(wall) - self._audio

    def shown(self, wall: float) -> float:
        """The song time to draw, so that it is seen when it is heard."""
        return self.heard(wall) + self._display

    def struck(self, stamp: float) -> float:
        """The song time at which a hit with this wall stamp is judged, given the player's habit."""
        return self.heard(stamp) - self._input

    def stamp_of(self, song_time: float) -> float:
        """The wall stamp of a perfect hit at this song time, while the clock runs."""
        return self._wall + song_time - self.struck(self._wall)

    def heard_at(self, song_time: float) -> float:
        """The wall time at which this song time is heard and seen, while the clock runs.

        Markers and recordings use this, so that the player's habit never moves them.
        """
        return self._wall + song_time - self.heard(self._wall)

    def start(self, wall: float) -> None:
        self._move(wall, pace=1.0)
        self._lag = 0.0
        self.running = True

    def pause(self, wall: float) -> None:
        self._move(wall, pace=0.0)
        self.running = False

    def follow(self, card_position: float, wall: float) -> None:
        """Adjust the pace so that the position approaches the one that the sound card reports."""
        if not self.running:
            return
        lag = card_position - self.position(wall)
        weight = min(1.0, (wall - self._wall) / _SMOOTHING_SECONDS)
        if abs(lag) > _STALL_SECONDS:  # the card skipped or stalled: jump ahead, or wait for it
            self._move(wall, pace=1.0 if lag > 0 else 0.25)
            self._position += max(lag, 0.0)
            self._lag = 0.0
        else:
            self._lag += weight * (lag - self._lag)
            self._move(wall, 1 + max(-_MOST_SLEW, min(_MOST_SLEW, self._lag / _CATCH_UP_SECONDS)))

    def _move(self, wall: float, pace: float) -> None:
        """Go on at a new pace from the position that is reached at this wall time."""
        self._position = self.position(wall)
        self._wall = wall
        self._pace = pace
