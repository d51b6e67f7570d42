"""One song from count-in to end, for one player or two, on one clock."""

from collections.abc import Sequence
from contextlib import ExitStack
from itertools import pairwise
from statistics import median

from brainsonfire._base import now
from brainsonfire.charts import Chart
from brainsonfire.config import Settings
from brainsonfire.game import Judgement, Replay, SongClock
from brainsonfire.ui._side import Side, player_name
from brainsonfire.ui.sound import Speaker, mix_song

_LEAD_IN_SECONDS = 3.0  # the least time to get ready before the music starts
_COUNT = 4  # clicks in the count-in


def _count_in(charts: Sequence[Chart]) -> list[float]:
    """The song times of the clicks before the first note, at the song's own pace."""
    openings = [note.time for chart in charts for note in chart.notes[:1] + chart.calls[:1]]
    first = min(charts[0].practice_from or 0.0, *openings)
    longest = max(charts, key=lambda chart: chart.seconds)
    beats = [beat for beat in longest.beats if beat.time >= first]
    gaps = [b.time - a.time for a, b in pairwise(beats[:9])]
    gap = min(max(median(gaps or [0.5]), 0.3), 0.9)
    return [first - gap * beat for beat in range(_COUNT, 0, -1)]


def _start_time(count_in: Sequence[float]) -> float:
    first_note = 2 * count_in[-1] - count_in[-2]
    return min(first_note - _LEAD_IN_SECONDS, count_in[0] - 0.2)


def clock_for(charts: Sequence[Chart], settings: Settings) -> SongClock:
    """A stopped clock that stands just before the count-in of these charts."""
    return SongClock(settings.song_offsets(), _start_time(_count_in(charts)))


class Playthrough:
    """Runs a song: it starts, pauses and steps the clock, the sound and every player's side."""

    def __init__(self, sides: Sequence[Side], clock: SongClock, speaker: Speaker) -> None:
        """The sides share the `clock`, which comes from `clock_for`."""
        charts = [side.chart for side in sides]
        self.sides, self.clock, self._speaker = sides, clock, speaker
        self.chart = max(charts, key=lambda chart: chart.seconds)
        self.count_in = _count_in(charts)
        self.count_gap = self.count_in[1] - self.count_in[0]
        self.names = [player_name(side.name, index) for index, side in enumerate(sides)]
        self._everyone = [member for side in sides for member in side.members]
        self.started = False
        for member in self._everyone:
            member.prepare()
        if speaker.available:
            scripts = [side.source.script for side in sides if side.source.script is not None]
            script = {hit for own in scripts for hit in own} if scripts else None
            decoded = [note for side in sides if side.source.decoder for note in side.chart.notes]
            start = _start_time(self.count_in)
            speaker.load(
                mix_song(self.chart, start, self.count_in, script, decoded, speaker.drum_volume)
            )

    @property
    def finished(self) -> bool:
        return all(side.finished for side in self.sides)

    def problem(self) -> str | None:
        """Why the song must wait, or None. In a duel, it begins with the player's name."""
        for name, problem in zip(self.names, [side.problem() for side in self.sides]):
            if problem:
                return f"{name}: {problem}" if len(self.sides) > 1 else problem
        return None

    def remarks(self) -> list[str]:
        """What is in doubt about the strokes. In a duel, each begins with the player's name."""
        return [
            f"{name}: {remark}" if len(self.sides) > 1 else remark
            for name, side in zip(self.names, self.sides)
            for remark in side.remarks()
        ]

    def has_hit(self) -> bool:
        return any(side.source.has_hit() for side in self.sides)

    def resume(self) -> None:
        self._speaker.cue(self.clock.position(now()))
        self._speaker.play()
        self.clock.start(wall := now())
        self.started = True
        for side in self.sides:
            side.resume(wall)

    def pause(self) -> None:
        if self.clock.running:
            self.clock.pause(now())
            self._speaker.stop()
            for member in self._everyone:
                member.song_paused()

    def step(self) -> list[list[Judgement]]:
        """Advance by one frame. Returns each side's new judgements."""
        if self.clock.running and (card := self._speaker.position()) is not None:
            self.clock.follow(card, now())
        return [side.step(self._speaker) for side in self.sides]

    def end(self) -> None:
        self._speaker.stop()
        with ExitStack() as stack:  # one recording that fails must not leave the other open
            for member in reversed(self._everyone) if self.started else ():
                stack.callback(member.song_ended)

    def replay(self) -> Replay:
        first, *others = (side.replay() for side in self.sides)
        first.opponent = others[0] if others else None
        return first
