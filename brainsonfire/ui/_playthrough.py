"""One song from count-in to end: it keeps clock, rules, sound and companions in step."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from statistics import median

from brainsonfire._base import now
from brainsonfire.charts import Chart
from brainsonfire.config import Settings
from brainsonfire.events import Hit, Lane
from brainsonfire.game import Judge, Judgement, Replay, SongClock
from brainsonfire.inputs import Companion, Cue, Input
from brainsonfire.ui.sound import Speaker, mix_song

_LEAD_IN_SECONDS = 3.0
_COUNT = 4


class Playthrough:
    def __init__(
        self,
        chart: Chart,
        source: Input,
        companions: Sequence[Companion],
        speaker: Speaker,
        settings: Settings,
        feedback: bool = True,
    ) -> None:
        self.chart, self.source, self.feedback = chart, source, feedback
        self._speaker, self._everyone = speaker, [source, *companions]
        first = min(0.0, *(note.time for note in chart.notes[:1] + chart.calls[:1]))
        gaps = [b.time - a.time for a, b in pairwise(chart.beats[:9])]
        self.count_gap = min(max(median(gaps or [0.5]), 0.3), 0.9)
        self.count_in = [first - self.count_gap * beat for beat in range(_COUNT, 0, -1)]
        start = min(first - _LEAD_IN_SECONDS, self.count_in[0] - 0.2)
        self.clock = SongClock(settings.offsets, start)
        self.judge = Judge(chart.notes, settings.game.hit_window_ms / 1000)
        self._window_ms = settings.game.hit_window_ms
        self._running_since = math.inf
        self._notes_due = self._scripted = 0
        self.started = self.finished = False
        for member in self._everyone:
            member.prepare()
        if speaker.available:
            speaker.load(mix_song(chart, start, self.count_in, source.script, bool(source.decoder)))

    def problem(self) -> str | None:
        return next(filter(None, [member.problem() for member in self._everyone]), None)

    def missed_before(self, wall: float) -> float:
        """Notes before this song time can no longer be hit."""
        return self.clock.struck(wall) - self.source.worst_delay - self._window_ms / 1000

    def resume(self) -> None:
        self._speaker.cue(self.clock.position(now()))
        self._speaker.play()
        self._running_since = now()
        self.clock.start(self._running_since)
        self.started = True
        position = self.clock.struck(self._running_since)
        to_come = self.chart.notes[self._notes_due :]
        for member in self._everyone:
            member.song_started(Cue(self.chart.name, position, to_come, self.clock.stamp_of))

    def pause(self) -> None:
        if self.clock.running:
            self.clock.pause(now())
            self._speaker.stop()
            for member in self._everyone:
                member.song_paused()

    def key_pressed(self, lane: Lane, stamp: float) -> None:
        for member in self._everyone:
            member.key_pressed(lane, stamp)

    def step(self) -> list[Judgement]:
        """Take in what has happened since the last step."""
        wall, clock = now(), self.clock  # before the poll, so that no hit is settled unseen
        stamped = self.source.poll()
        for hit in stamped if self.started else ():  # during a pause too: a stroke is never rest
            for member in self._everyone:
                member.hit_played(hit)
        for member in self._everyone:
            member.step_taken()
        if not clock.running:
            return []
        if (card := self._speaker.position()) is not None:
            clock.follow(card, now())
        hits = []
        for hit in stamped:
            if hit.time >= self._running_since:
                hits.append(Hit(clock.struck(hit.time), hit.lane))
                if self.feedback and not self.source.decoder:  # a decision is too late to be heard
                    self._speaker.strike(hit.lane)
        time, notes, script = clock.struck(wall), self.chart.notes, self.source.script or ()
        while self._scripted < len(script) and script[self._scripted].time <= time:
            hits.append(script[self._scripted])
            self._scripted += 1
        while self._notes_due < len(notes) and notes[self._notes_due].time <= time:
            note = notes[self._notes_due]
            for member in self._everyone:
                member.note_due(Hit(clock.stamp_of(note.time), note.lane))
            self._notes_due += 1
        self.finished = time >= self.chart.seconds and self._scripted == len(script)
        return self.judge.add(hits) + self.judge.settle(time - self.source.worst_delay)

    def end(self) -> None:
        self._speaker.stop()
        for member in self._everyone if self.started else ():
            member.song_ended()

    def replay(self, simulated: bool) -> Replay:
        return Replay(
            song=self.chart.name,
            artist=self.chart.artist,
            difficulty=self.chart.difficulty,
            song_path=str(self.chart.path or ""),
            played_at=datetime.now().astimezone().isoformat(timespec="seconds"),
            input=self.source.name,
            assisted=self.source.assisted,
            simulated=simulated,
            finished=self.finished,
            hit_window_ms=self._window_ms,
            notes=list(self.chart.notes),
            hits=list(self.judge.hits),
        )
