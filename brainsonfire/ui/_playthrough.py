"""One song from count-in to end, for one player or two, on one clock."""

from collections.abc import Sequence
from contextlib import ExitStack
from itertools import pairwise
from statistics import median

from brainsonfire._base import now
from brainsonfire.config import Settings
from brainsonfire.game import Judgement, Replay, SongClock
from brainsonfire.ui._side import Entrant, Side, player_name
from brainsonfire.ui.sound import Speaker, mix_song

_LEAD_IN_SECONDS = 3.0
_COUNT = 4


class Playthrough:
    def __init__(self, entrants: Sequence[Entrant], speaker: Speaker, settings: Settings) -> None:
        charts = [entrant.chart for entrant in entrants]
        self.chart, self._speaker = max(charts, key=lambda chart: chart.seconds), speaker
        first = min(
            0.0, *(note.time for chart in charts for note in chart.notes[:1] + chart.calls[:1])
        )
        gaps = [b.time - a.time for a, b in pairwise(self.chart.beats[:9])]
        self.count_gap = min(max(median(gaps or [0.5]), 0.3), 0.9)
        self.count_in = [first - self.count_gap * beat for beat in range(_COUNT, 0, -1)]
        start = min(first - _LEAD_IN_SECONDS, self.count_in[0] - 0.2)
        self.clock = SongClock(settings.offsets, start)
        self.sides = [Side(entrant, self.clock, settings) for entrant in entrants]
        self.names = [player_name(entrant.player, n) for n, entrant in enumerate(entrants)]
        self._everyone = [member for side in self.sides for member in side.members]
        self.started = False
        for member in self._everyone:
            member.prepare()
        if speaker.available:
            scripts = [e.source.script for e in entrants if e.source.script is not None]
            script = {hit for own in scripts for hit in own} if scripts else None
            decoded = [note for e in entrants if e.source.decoder for note in e.chart.notes]
            speaker.load(mix_song(self.chart, start, self.count_in, script, decoded))

    @property
    def finished(self) -> bool:
        return all(side.finished for side in self.sides)

    def problem(self) -> str | None:
        """In a duel, it says whose."""
        for name, problem in zip(self.names, [side.problem() for side in self.sides]):
            if problem:
                return f"{name}: {problem}" if len(self.sides) > 1 else problem
        return None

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
        """Each side's, since the last step."""
        if self.clock.running and (card := self._speaker.position()) is not None:
            self.clock.follow(card, now())
        return [side.step(self._speaker) for side in self.sides]

    def end(self) -> None:
        self._speaker.stop()
        with ExitStack() as stack:  # one recording that fails must not leave the other open
            for member in reversed(self._everyone) if self.started else ():
                stack.callback(member.song_ended)

    def replay(self, simulated: bool) -> Replay:
        first, *others = (side.replay(simulated) for side in self.sides)
        first.opponent = others[0] if others else None
        return first
