"""Play by EEG as rows: the totals of the songs of one condition, or of one label."""

from collections.abc import Iterator
from dataclasses import dataclass

from brainsonfire.analysis.studies._live import LiveSong
from brainsonfire.analysis.studies._rows import Row, details, numbers, share
from brainsonfire.analysis.studies._table import ConditionData
from brainsonfire.outcome import Outcome


@dataclass(frozen=True)
class LiveTotals:
    """Whichever decoder played the songs, and however it was set: a label may stand for that."""

    songs: list[LiveSong]

    def rows(self) -> Iterator[Row]:
        notes = sum(song.notes for song in self.songs)
        notes_hit = sum(song.notes_hit for song in self.songs)
        yield from numbers("live", songs=len(self.songs), notes=notes, notes_hit=notes_hit)
        yield share("live", "notes_hit_rate", notes_hit, notes)
        yield from details("live", blocks=[song.block for song in self.songs])
        if not (outcomes := [song.outcome for song in self.songs if song.outcome]):
            return
        total = sum(outcomes, Outcome())
        yield share("live", "hit_rate", total.hits, total.movements)
        yield from numbers(
            "live",
            strokes=total.movements,
            hits=total.hits,
            wrong_hand=total.wrong_hand,
            false_alarms_per_min=total.false_alarms_per_min if total.minutes else None,
            delay_ms=None if total.delay is None else 1000 * total.delay,
            chance_rate=self._chance_rate(),
        )

    def _chance_rate(self) -> float | None:
        """The songs' chance levels, each weighted by its number of strokes."""
        known = [
            (song.chance.hit_rate, song.outcome.movements)
            for song in self.songs
            if song.chance and song.outcome
        ]
        strokes = sum(count for _, count in known)
        return sum(rate * count for rate, count in known) / strokes if strokes else None


def study_live(data: ConditionData) -> LiveTotals | None:
    """Of a protocol's step that was played again, only the last try counts."""
    last_tries = {song.step: song for song in data.live}
    songs = [song for song in data.live if song.step is None or last_tries[song.step] is song]
    return LiveTotals(songs) if songs else None
