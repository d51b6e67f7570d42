"""A player's place at the game: an input, and all that follows the song for it."""

import random
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from brainsonfire._base import Say
from brainsonfire.charts import Chart, load_chart
from brainsonfire.config import Settings
from brainsonfire.events import Hit, Lane
from brainsonfire.inputs import Companion, Input, KeyboardInput, ScriptedInput


class PlayOptions(NamedTuple):
    kind: str
    session: Path | None = None
    assist: bool = False
    record: Path | None = None
    reshuffle: bool = False
    gap_seconds: float = 0.0
    headless: bool = False
    markers: bool = False
    truth: str | None = None


@dataclass
class Seat:
    source: Input
    options: PlayOptions
    companions: list[Companion] = field(default_factory=list)
    only_lane: Lane | None = None
    simulated: bool = False

    def load(self, path: Path, difficulty: str | None) -> Chart:
        chart = load_chart(path, difficulty).with_gap(self.options.gap_seconds)
        chart = chart.in_one_lane(self.only_lane) if self.only_lane else chart
        return chart.reshuffled(random.getrandbits(32)) if self.options.reshuffle else chart

    def source_for(self, chart: Chart) -> Input:
        auto = self.options.kind == "auto"
        return ScriptedInput(Hit(*note) for note in chart.notes) if auto else self.source


def open_input(kind: str, settings: Settings) -> Input:
    """Any but EEG. Each loads its library only now."""
    if kind == "midi-drums":
        from brainsonfire.inputs import PadInput

        return PadInput(settings.pads)
    if kind == "socket":
        from brainsonfire.inputs import SocketInput

        return SocketInput(settings.socket)
    return KeyboardInput() if kind == "keyboard" else ScriptedInput(())


def take_seat(options: PlayOptions, settings: Settings, stack: ExitStack, say: Say) -> Seat:
    """Whatever is opened is closed with the `stack`."""
    if options.kind == "eeg":
        from brainsonfire.flows._eeg_seat import eeg_seat

        return eeg_seat(options, settings, stack, say)
    seat = Seat(stack.enter_context(closing(open_input(options.kind, settings))), options)
    if options.record or options.markers:
        from brainsonfire.flows._companions import MarkerSender, SongRecorder, open_recording

        seat.companions.append(MarkerSender(settings.eeg))
        if options.record:
            session, recorder = open_recording(options.record, settings, stack, say)
            say(f"Recording into {options.record}.")
            seat.companions.append(SongRecorder(session, recorder, settings.eeg))
    return seat
