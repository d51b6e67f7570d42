"""A player's place at the game: an input, and all that follows the song for it."""

from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from brainsonfire._base import Say
from brainsonfire.charts import Chart
from brainsonfire.config import Settings, load_settings
from brainsonfire.events import Hit, Lane
from brainsonfire.inputs import Companion, Input, KeyboardInput, ScriptedInput
from brainsonfire.ui import Entrant


class PlayOptions(NamedTuple):
    """One player's."""

    kind: str
    session: Path | None = None
    assist: bool = False
    record: Path | None = None
    markers: bool = False
    truth: str | None = None
    difficulty: str | None = None
    headset: str | None = None
    participant: str = ""
    second: bool = False
    input_ms: float | None = None
    """In place of `offsets.input_ms`."""
    config: str | None = None
    """The file of this player's own settings, which a decoder must read too."""


@dataclass
class Seat:
    source: Input
    options: PlayOptions
    companions: list[Companion] = field(default_factory=list)
    only_lane: Lane | None = None
    simulated: bool = False
    participant: str = ""

    @property
    def player(self) -> str:
        return self.participant or ("Player 2" if self.options.second else "")

    def entrant(self, chart: Chart) -> Entrant:
        chart, source = chart.in_one_lane(self.only_lane) if self.only_lane else chart, self.source
        if self.options.kind == "auto":
            source = ScriptedInput(Hit(*note) for note in chart.notes)
        return Entrant(
            chart, source, self.companions, True, self.player, self.options.input_ms, self.simulated
        )


def open_input(kind: str, settings: Settings) -> Input:
    """Any but EEG. Each loads its library only now."""
    if kind == "midi-drums":
        from brainsonfire.inputs import PadInput, is_same_port

        pads = PadInput(settings.pads)
        # [pads] describes the kit that was learned last, and may have been edited since.
        is_last = is_same_port(load_settings().pads.port, pads.port.name)
        if not is_last and (kit := settings.kits.get(pads.port.name.lower())):
            pads.use(settings.pads.model_copy(update=kit.model_dump()))
        return pads
    if kind == "socket":
        from brainsonfire.inputs import SocketInput

        return SocketInput(settings.socket)
    return KeyboardInput() if kind == "keyboard" else ScriptedInput(())


def take_seat(options: PlayOptions, settings: Settings, stack: ExitStack, say: Say) -> Seat:
    """Whatever is opened is closed with the `stack`."""
    if options.headset:
        from brainsonfire.flows._headset_process import headset_stream

        settings = stack.enter_context(headset_stream(options.headset, settings, say))
    if options.kind == "eeg":
        from brainsonfire.flows._eeg_seat import eeg_seat

        return eeg_seat(options, settings, stack, say)
    seat = Seat(stack.enter_context(closing(open_input(options.kind, settings))), options)
    if options.record or options.markers:
        from brainsonfire.flows._companions import MarkerSender, SongRecorder, open_recording

        seat.companions.append(MarkerSender(settings.eeg, options.second))
        if options.record:
            session, recorder = open_recording(
                options.record, settings, stack, say, options.participant
            )
            say(f"Recording into {options.record}.")
            seat.companions.append(SongRecorder(session, recorder, settings.eeg))
    return seat
