"""Joins songs, an input and the stage."""

import random
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple

from brainsonfire.charts import Chart, load_chart
from brainsonfire.charts._library import library, locate_song
from brainsonfire.cli._common import say
from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, Lane
from brainsonfire.inputs._base import Companion, Input
from brainsonfire.inputs._simple import KeyboardInput, ScriptedInput
from brainsonfire.ui._dialog import ask
from brainsonfire.ui._song_menu import SongMenu
from brainsonfire.ui._stage import Stage


class PlayOptions(NamedTuple):
    kind: str
    session: Path | None = None
    assist: bool = False
    record: Path | None = None
    reshuffle: bool = False
    gap_seconds: float = 0.0
    headless: bool = False
    markers: bool = False
    only_lane: Lane | None = None
    simulated: bool = False

    def load(self, path: Path, difficulty: str | None) -> Chart:
        chart = load_chart(path, difficulty).with_gap(self.gap_seconds)
        chart = chart.in_one_lane(self.only_lane) if self.only_lane else chart
        return chart.reshuffled(random.getrandbits(32)) if self.reshuffle else chart


def with_model(options: PlayOptions, settings: Settings) -> PlayOptions:
    """Find the model and check it before a window opens. With one hand, all notes are that
    hand's.
    """
    from brainsonfire.decoding._model import Model
    from brainsonfire.sessions._session import MODEL, newest_trained

    session = options.session or newest_trained(Path(settings.sessions.folder))
    card = Model.load(session / MODEL).card
    say(
        f"Using the model in {session}" + (", trained on simulated EEG." if card.simulated else ".")
    )
    only_lane = card.lanes[0] if len(card.lanes) == 1 else None
    return options._replace(session=session, only_lane=only_lane, simulated=card.simulated)


def open_input(options: PlayOptions, settings: Settings) -> Input:
    if options.kind == "midi-drums":
        from brainsonfire.inputs._pads import PadInput

        return PadInput(settings.pads)
    if options.kind == "socket":
        from brainsonfire.inputs._socket import SocketInput

        return SocketInput(settings.socket)
    if options.kind == "eeg":
        from brainsonfire.inputs._eeg import EegInput

        flags = ["--assist"] * options.assist + ["--network"] * settings.eeg.network
        return EegInput(
            settings.socket,
            [f"--session={options.session}", f"--stream={settings.eeg.stream}", *flags],
        )
    return KeyboardInput() if options.kind == "keyboard" else ScriptedInput(())


def play_songs(
    song: str | None, difficulty: str | None, options: PlayOptions, settings: Settings
) -> Stage:
    """One song, or from the menu as many as the player likes. Returns the closed stage."""
    options = with_model(options, settings) if options.kind == "eeg" else options
    chart = (
        options.load(locate_song(song, settings.game.song_folders), difficulty) if song else None
    )
    with ExitStack() as stack:
        source = stack.enter_context(closing(open_input(options, settings)))
        companions = _eeg_companions(options, settings, stack)
        stage = stack.enter_context(Stage(settings, options.headless, say, options.simulated))
        stage.window.pads = source if options.kind == "midi-drums" else None
        if chart:
            stage.play(chart, _for_chart(source, chart), companions)
        else:
            play_from_menu(stage, source, options, companions)
    return stage


def _eeg_companions(options: PlayOptions, settings: Settings, stack: ExitStack) -> list[Companion]:
    if not (options.record or options.markers or options.kind == "eeg"):
        return []
    from brainsonfire.cli._companions import MarkerSender, SongRecorder
    from brainsonfire.eeg._inlet import LslSource
    from brainsonfire.sessions._recorder import Recorder
    from brainsonfire.sessions._session import writing

    companions: list[Companion] = [MarkerSender(settings.eeg)]
    if options.record:
        recorder = stack.enter_context(closing(Recorder(LslSource(settings.eeg))))
        session = stack.enter_context(writing(options.record, settings))
        companions.append(SongRecorder(session, recorder, settings.eeg))
        for remark in [*recorder.source.remarks, f"Recording into {options.record}."]:
            say(remark)
    return companions


def play_from_menu(
    stage: Stage, source: Input, options: PlayOptions, companions: list[Companion]
) -> None:
    if not stage.window.visible:
        raise BofError("The menu needs a display. Name a song, as in `bof play training`.")
    menu = SongMenu(stage, library(stage.settings.game.song_folders), options.load, source)
    while chart := menu.choose():
        try:
            stage.play(chart, _for_chart(source, chart), companions)
        except BofError as error:
            say(str(error))
            ask(stage.window, "That did not work", [str(error)], ["Back"])


def _for_chart(source: Input, chart: Chart) -> Input:
    return ScriptedInput(Hit(*note) for note in chart.notes) if source.name == "auto" else source
