"""One player's part in a song."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from brainsonfire._base import now
from brainsonfire.charts import Chart
from brainsonfire.config import Settings
from brainsonfire.events import Hit, Lane
from brainsonfire.game import Judge, Judgement, Replay, SongClock
from brainsonfire.inputs import Cue, Input, KeyboardInput, Listener
from brainsonfire.steering import Lean
from brainsonfire.ui._steerer import Steerer
from brainsonfire.ui.sound import Speaker


class Side:
    """One player's state during a song. It keeps their input and score in step with the clock."""

    def __init__(
        self,
        chart: Chart,
        source: Input,
        clock: SongClock,
        settings: Settings,
        *,
        listeners: Sequence[Listener] = (),
        name: str = "",
        input_ms: float | None = None,
        condition: str = "real",
        simulated: bool = False,
        fixed_sensitivity: bool = False,
    ) -> None:
        """`name` is for replays and scores. `input_ms` takes the place of `offsets.input_ms`."""
        self.chart, self.source, self.name = chart, source, name
        self.members = [source, *listeners]
        self._needed = [m for m in self.members if condition == "real" or not m.is_struck]
        self.needs_keyboard = any(isinstance(member, KeyboardInput) for member in self._needed)
        self.feedback = condition == "real" or source.is_decoder
        """Whether hits are sounded and scored. Someone who only imagines or watches has none."""
        self.fixed_sensitivity = fixed_sensitivity
        """In an experiment, no key or mouse wheel may move the decoder's threshold."""
        self._condition, self._known_simulated = condition, simulated
        self._clock, self._window_ms = clock, settings.game.hit_window_ms
        self._delays = settings.output_delays() | ({"pads": source.delay} if source.delay else {})
        if simulated:  # the habit in the settings is a person's
            input_ms = 0
        # The clock allows for the usual offset already.
        self._later = 0.0 if input_ms is None else (input_ms - settings.offsets.input_ms) / 1000
        self.judge = Judge(self.chart.notes, self._window_ms / 1000)
        self.steerer = Steerer(chart, source) if chart.long_notes else None
        """With long notes, it does the judging."""
        self._running_since = math.inf
        self._notes_due = self._scripted = 0
        self.finished = False

    @property
    def _simulated(self) -> bool:
        return self._known_simulated or self.source.simulated

    @property
    def is_live(self) -> bool:
        """Whether someone plays now, and no script, simulator or recording."""
        return self.source.script is None and not (self._simulated or self.source.banner)

    def _struck(self, stamp: float) -> float:
        return self._clock.struck(stamp) - self._later

    def _stamp_of(self, song_time: float) -> float:
        return self._clock.stamp_of(song_time + self._later)

    def problem(self) -> str | None:
        return next(filter(None, [member.problem() for member in self._needed]), None)

    def remarks(self) -> list[str]:
        return [remark for member in self._needed for remark in member.remarks()]

    def missed_before(self, wall: float) -> float:
        """Notes before this song time can no longer be hit."""
        return self._struck(wall) - self.source.worst_delay - self._window_ms / 1000

    def resume(self, wall: float) -> None:
        self._running_since = wall
        to_come = self.chart.notes[self._notes_due :]
        long_notes = self.chart.long_notes[self._notes_due :]
        cue = Cue(
            self.chart.name,
            self._clock.heard(wall),
            to_come,
            self._clock.heard_at,
            self._condition,
            long_notes,
            self._delays,
        )
        # The input aims at the hit window. All who record are told when the notes really come.
        aim = replace(cue, position=self._struck(wall), stamp_of=self._stamp_of)
        for member in self.members:
            member.song_started(aim if member is self.source else cue)

    def key_pressed(self, lane: Lane, stamp: float) -> None:
        for member in self.members:
            member.key_pressed(lane, stamp)

    def key_released(self, lane: Lane, stamp: float) -> None:
        for member in self.members:
            member.key_released(lane, stamp)

    def nudge_sensitivity(self, steps: int) -> None:
        if not self.fixed_sensitivity:
            self.source.nudge_sensitivity(steps)

    def step(self, speaker: Speaker) -> list[Judgement]:
        """Poll the input, tell the listeners, and return the new judgements."""
        # Read before the poll, so that no note is closed while a hit on it is still unread.
        wall = now()
        stamped, started = self.source.poll(), self._running_since < math.inf
        stamped_leans = self.source.poll_leans()
        for member in self.members:
            # Also during a pause, so that a recording never shows a stroke as rest.
            for hit in stamped if started else ():
                member.hit_played(hit)
            member.step_taken()
        if not self._clock.running:
            return []
        hits = [Hit(self._struck(h.time), h.lane) for h in stamped if h.time >= self._running_since]
        if self.steerer:
            leans = [
                Lean(round(self._struck(lean.time), 6), lean.log_odds)
                for lean in stamped_leans
                if lean.time >= self._running_since
            ]
            return self._steer(self.steerer, speaker, wall, leans, hits)
        # A decoder's hits get no drum sound, which would come audibly after the beat.
        for hit in hits if self.feedback and not self.source.is_decoder else ():
            speaker.strike(hit.lane)
        time, notes, script = self._struck(wall), self.chart.notes, self.source.script or ()
        while self._scripted < len(script) and script[self._scripted].time <= time:
            hits.append(script[self._scripted])
            self._scripted += 1
        heard = self._clock.heard(wall)
        while self._notes_due < len(notes) and notes[self._notes_due].time <= heard:
            note = notes[self._notes_due]
            for member in self.members:
                member.note_due(Hit(self._clock.heard_at(note.time), note.lane))
            self._notes_due += 1
        self.finished = min(time, heard) >= self.chart.seconds and self._scripted == len(script)
        return self.judge.add(hits) + self.judge.settle(time - self.source.worst_delay)

    def _steer(
        self, steerer: Steerer, speaker: Speaker, wall: float, leans: list[Lean], hits: list[Hit]
    ) -> list[Judgement]:
        """The rest of a step, in a song of long notes."""
        time, notes = self._struck(wall), self.chart.long_notes
        heard = self._clock.heard(wall)
        while self._notes_due < len(notes) and (note := notes[self._notes_due]).time <= heard:
            for member in self.members:
                member.long_note_due(note._replace(time=self._clock.heard_at(note.time)))
            self._notes_due += 1
        judgements = steerer.step(time, leans, hits)
        steerer.drum(speaker, time, self._clock.position(wall))
        self.finished = time >= self.chart.seconds and len(steerer.judge.results) == len(notes)
        return judgements

    def replay(self) -> Replay:
        return Replay(
            song=self.chart.name,
            artist=self.chart.artist,
            difficulty=self.chart.difficulty,
            song_path=str(self.chart.path or ""),
            played_at=datetime.now().astimezone().isoformat(timespec="seconds"),
            input=self.source.name,
            assisted=self.source.assisted,
            signals=self.source.signals,
            simulated=self._simulated,
            finished=self.finished,
            hit_window_ms=self._window_ms,
            notes=list(self.chart.notes),
            hits=list(self.judge.hits),
            long_notes=list(self.chart.long_notes),
            leans=list(self.steerer.judge.leans) if self.steerer else [],
            banner=self.source.banner,
            practice_from=self.chart.practice_from,
            player=self.name,
        )


def player_name(player: str, index: int) -> str:
    return player or f"Player {index + 1}"
