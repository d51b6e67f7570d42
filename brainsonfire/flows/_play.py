"""Play: find the songs, open the input, and run the game."""

import random
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple

from brainsonfire._base import Say
from brainsonfire.charts import Chart, library, load_chart, locate_song
from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, Lane
from brainsonfire.flows._game import Game, Played
from brainsonfire.inputs import Companion, Input, KeyboardInput, ScriptedInput
from brainsonfire.ui.screens import SongMenu, ask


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


def with_model(options: PlayOptions, settings: Settings, say: Say) -> PlayOptions:
    """Check the model before a window opens. With one hand, all notes are that hand's."""
    from brainsonfire.decoding import load_model
    from brainsonfire.sessions import MODEL, newest_trained

    session = options.session or newest_trained(Path(settings.sessions.folder))
    card = load_model(session / MODEL).card
    say(
        f"Using the model in {session}" + (", trained on simulated EEG." if card.simulated else ".")
    )
    only_lane = card.lanes[0] if len(card.lanes) == 1 else None
    return options._replace(session=session, only_lane=only_lane, simulated=card.simulated)


def open_input(options: PlayOptions, settings: Settings) -> Input:
    if options.kind == "midi-drums":
        from brainsonfire.inputs import PadInput

        return PadInput(settings.pads)
    if options.kind == "socket":
        from brainsonfire.inputs import SocketInput

        return SocketInput(settings.socket)
    if options.kind == "eeg":
        from brainsonfire.inputs import EegInput

        flags = [f"--session={options.session}", f"--stream={settings.eeg.stream}"]
        if options.assist:
            flags.append("--assist")
        if settings.eeg.network:
            flags.append("--network")
        return EegInput(settings.socket, flags)
    return KeyboardInput() if options.kind == "keyboard" else ScriptedInput(())


def play_songs(
    song: str | None, difficulty: str | None, options: PlayOptions, settings: Settings, say: Say
) -> Played | None:
    """One song, or from the menu as many as the player likes. Returns the last."""
    options = with_model(options, settings, say) if options.kind == "eeg" else options
    chart = (
        options.load(locate_song(song, settings.game.song_folders), difficulty) if song else None
    )
    with ExitStack() as stack:
        source = stack.enter_context(closing(open_input(options, settings)))
        companions = _eeg_companions(options, settings, stack, say)
        game = stack.enter_context(Game(settings, options.headless, say, options.simulated))
        game.window.pads = source if options.kind == "midi-drums" else None
        if chart:
            game.play(chart, _for_chart(source, chart), companions)
        else:
            play_from_menu(game, source, options, companions)
    return game.last


def _eeg_companions(
    options: PlayOptions, settings: Settings, stack: ExitStack, say: Say
) -> list[Companion]:
    if not (options.record or options.markers or options.kind == "eeg"):
        return []
    from brainsonfire.eeg.lsl import LslSource
    from brainsonfire.flows._companions import MarkerSender, SongRecorder
    from brainsonfire.sessions import Recorder, writing

    companions: list[Companion] = [MarkerSender(settings.eeg)]
    if options.record:
        recorder = stack.enter_context(closing(Recorder(LslSource(settings.eeg))))
        session = stack.enter_context(writing(options.record, settings))
        companions.append(SongRecorder(session, recorder, settings.eeg))
        for remark in [*recorder.source.remarks, f"Recording into {options.record}."]:
            say(remark)
    return companions


def play_from_menu(
    game: Game, source: Input, options: PlayOptions, companions: list[Companion]
) -> None:
    if not game.window.visible:
        raise BofError("The menu needs a display. Name a song, as in `bof play training`.")
    menu = SongMenu(game, library(game.settings.game.song_folders), options.load, source)
    while chart := menu.choose():
        try:
            game.play(chart, _for_chart(source, chart), companions)
        except BofError as error:
            game.say(str(error))
            ask(game.window, "That did not work", [str(error)], ["Back"])


def _for_chart(source: Input, chart: Chart) -> Input:
    return ScriptedInput(Hit(*note) for note in chart.notes) if source.name == "auto" else source
