"""A player whose devices are open, and who can play one song after another."""

from __future__ import annotations

import random
from typing import TYPE_CHECKING, NamedTuple

from brainsonfire.charts import Chart
from brainsonfire.config import Settings
from brainsonfire.events import InputKind, Skill
from brainsonfire.flows.players._player import Player
from brainsonfire.game import SongClock
from brainsonfire.inputs import DecoderResult, Input, Listener, computer_playing
from brainsonfire.ui import Side

if TYPE_CHECKING:  # keyboard play starts without the EEG side's libraries
    from brainsonfire.flows.live import MarkerSender
    from brainsonfire.flows.players._recording import OpenRecording, SongRecorder
    from brainsonfire.sessions import Condition


class Task(NamedTuple):
    """What a protocol asks of the volunteer in one song."""

    condition: Condition
    step: int | None = None
    """The step's number in the protocol. None is play outside any protocol."""
    label: str = ""
    """The researcher's own name for this kind of block."""


class OpenPlayer:
    """Gives hits from the keyboard, pads, a socket or a script. Get one from `open_player`."""

    def __init__(
        self,
        player: Player,
        source: Input,
        *,
        name: str = "",
        markers: MarkerSender | None = None,
        recording: OpenRecording | None = None,
        simulated: bool = False,
    ) -> None:
        self.player, self.source, self.markers, self.recording = player, source, markers, recording
        self.participant = name
        self.name = name or ("Player 2" if player.is_second else "")
        """What scores and replays are filed under."""
        self._simulated = simulated or player.simulated
        self.usual_task = Task("real")

    @property
    def simulated(self) -> bool:
        """Whether the person, their model or their EEG is simulated, as far as is known yet."""
        return self._simulated or self.source.simulated

    @property
    def decoder_name(self) -> str:
        """What makes this player's decisions or leans. Empty if nothing does, or it has no name."""
        return ""

    @property
    def recording_mark(self) -> str:
        """What the window says while this player's EEG goes to disk. Empty if it does not."""
        if self.player.record:
            return "Recording EEG"
        return "Recording EEG, not kept" if self.recording and not self.player.simulated else ""

    def side(
        self, chart: Chart, clock: SongClock, settings: Settings, task: Task | None = None
    ) -> Side:
        """This player's part in one song. `settings` are the game's, which hold for both."""
        task, source = task or self.usual_task, self.source
        if source.name == InputKind.AUTO and source.script == ():  # and not a replay of it
            skill, window_ms = self.player.skill or Skill.PERFECT, settings.game.hit_window_ms
            source = computer_playing(chart, skill, window_ms / 1000, random.Random())
        listeners = self._listeners(task)
        events = self.block_events(task, chart.seconds, self._recorder_among(listeners))
        return Side(
            chart,
            source,
            clock,
            settings,
            listeners=[*filter(None, [self.markers]), *listeners, *filter(None, [events])],
            name=self.name,
            input_ms=self.player.input_ms,
            condition=task.condition,
            simulated=self.simulated,
            fixed_sensitivity=task.step is not None,
        )

    def block_events(
        self, task: Task, seconds: float | None, recorder: SongRecorder | None
    ) -> Listener | None:
        """What publishes one block's events on LSL. None if this player sends no markers."""
        if not self.markers:
            return None
        from brainsonfire.flows.players._block_events import BlockEvents

        return BlockEvents(self.markers, self, task, seconds, recorder)

    def _recorder_among(self, listeners: list[Listener]) -> SongRecorder | None:
        if not self.recording:
            return None
        from brainsonfire.flows.players._recording import SongRecorder

        return next((one for one in listeners if isinstance(one, SongRecorder)), None)

    def _listeners(self, task: Task) -> list[Listener]:
        return [self.recording.song_recorder(task)] if self.recording else []

    def finish_song(self) -> DecoderResult | None:
        """Called once a song has ended. Gives how a decoder did, if the true strokes are known."""
        return None

    def news(self) -> str | None:
        """Called while a result is shown. Gives anything that the player should know."""
        return None
