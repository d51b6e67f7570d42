"""The players who are at the game, and the menu from which they play or change."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from brainsonfire.charts import Catalogue, Chart, Section, from_section, is_audio
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind
from brainsonfire.flows import calibration
from brainsonfire.flows.play._charting import song_for_file
from brainsonfire.flows.play._charts import ChartRules
from brainsonfire.flows.play._choosing import choose_player, continued
from brainsonfire.flows.play._lesson import introduce, lesson_path, needs_lesson
from brainsonfire.flows.play._real_brain import offer_real_brain
from brainsonfire.flows.players import Game, OpenPlayer, Player, check_duel, open_player
from brainsonfire.ui.screens import (
    PUT_ON_A_CAP,
    WATCH_A_BRAIN,
    ChosenSong,
    DroppedFile,
    MenuPlayer,
    SongMenu,
    ask,
    show,
    show_settings,
)

_CALIBRATE, _SETTINGS, _QUIT = "Calibrate", "Settings", "Quit"
_FIRST, _SECOND = 0, 1
_INPUT_NAMES = {
    InputKind.KEYBOARD: "keyboard",
    InputKind.MIDI_DRUMS: "drum pads",
    InputKind.GAMEPAD: "controller",
    InputKind.EEG: "EEG",
    InputKind.IMAGERY: "imagery",
    InputKind.SOCKET: "program",
    InputKind.AUTO: "computer",
}


class Lobby:
    """Holds one player or two. A player's devices stay open until their input is changed."""

    def __init__(self, game: Game, rules: ChartRules) -> None:
        self._game, self._rules = game, rules
        self._asked: dict[int, Player] = {}
        """By place, as they joined. Opening puts a stream in the place of a headset."""
        self._opened: dict[int, OpenPlayer] = {}
        self._stacks = ExitStack(), ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: Any) -> None:
        try:
            self._stacks[_SECOND].__exit__(*failure)
        finally:
            self._stacks[_FIRST].__exit__(*failure)

    @property
    def players(self) -> list[OpenPlayer]:
        return [self._opened[place] for place in sorted(self._opened)]

    def join(self, player: Player) -> None:
        """Open this player, in the place of whoever was there."""
        place, game = int(player.is_second), self._game
        if other := self._asked.get(1 - place):
            check_duel(*((other, player) if player.is_second else (player, other)))
        self._leave(place)

        def show_training(doing: str, _: float) -> None:
            lines = ["A simulated drummer in a simulated EEG cap is training the decoder.", doing]
            show(game.window, "Brains on Fire", lines)

        if player.is_demo:
            show_training("Starting", 0)
        opening = open_player(player, game.say, show_training)
        self._opened[place], self._asked[place] = self._stacks[place].enter_context(opening), player
        if player.input == InputKind.EEG:  # it can only play the drum game
            self._rules = self._rules._replace(long_notes=False)
        self._update_window()

    def _leave(self, place: int) -> None:
        if self._opened.pop(place, None):
            del self._asked[place]
            self._update_window()
            show(self._game.window, "One moment", [])  # a fit may still be running
            self._stacks[place].close()

    def _update_window(self) -> None:
        window = self._game.window
        steering = InputKind.MIDI_DRUMS, InputKind.GAMEPAD
        kits = [one.source for one in self.players if one.player.input in steering]
        window.pads = kits[0] if kits else None
        if not self._game.simulated:
            window.badge = "SIMULATED EEG" if any(one.simulated for one in self.players) else ""

    def play(
        self, path: Path, difficulties: Sequence[str | None], start: Section | None = None
    ) -> None:
        """With a `start`, the song is practised from that section."""
        charts = self._charts(path, difficulties)
        if start:
            charts = [from_section(chart, start) for chart in charts]
        for remark in charts[0].remarks:
            self._game.say(remark)
        if introduce(self._game, self.players, path):
            self._game.play(self.players, charts)

    def teach_newcomers(self) -> bool:
        """Offer the lesson if someone is new to play by thought. Returns whether it was offered."""
        if is_needed := needs_lesson(self.players):
            self.play(lesson_path(), [None] * len(self.players))
        return is_needed

    def _switch_notes(self) -> None:
        """From the drum game to long notes, or back."""
        players = [*self._asked.values()]
        if any(player.input == InputKind.IMAGERY for player in players):
            raise BofError("Imagery always plays long notes. For the drum game, change the input.")
        rules = self._rules._replace(long_notes=not self._rules.long_notes)
        rules.check(players)
        self._rules = rules

    def _charts(self, path: Path, difficulties: Sequence[str | None]) -> list[Chart]:
        return self._rules.load(path, difficulties, [*self._asked.values()], self._game.settings)

    def run_menu(self) -> None:
        game = self._game
        if not game.window.visible:
            raise BofError("The menu needs a display. Name a song, as in `bof play training`.")
        folders = None
        while True:
            if folders != game.settings.game.song_folders:  # the Settings screen can change them
                catalogue = Catalogue(folders := game.settings.game.song_folders)
                menu = SongMenu(game, catalogue, lambda path, level: self._charts(path, [level])[0])
            if _FIRST not in self._opened:
                self.join(Player(input=InputKind.KEYBOARD, settings=game.settings))
            change_first = f"Input: {_input_in_words(self._asked[_FIRST])}"
            change_second = f"Opponent: {_input_in_words(self._asked.get(_SECOND))}"
            is_long = self._rules.has_long_notes([*self._asked.values()])
            switch_notes = "Notes: long" if is_long else "Notes: drum"
            commands = [change_first, change_second, switch_notes, _CALIBRATE, _SETTINGS, _QUIT]
            window_ms = game.settings.game.hit_window_ms
            shown = [_as_the_menu_shows(one, window_ms, is_long) for one in self.players]
            choice = menu.choose(commands, shown)
            if choice == _QUIT or (choice is None and self._confirm_quit()):
                return
            if choice is None:
                continue
            catalogue.may_work.clear()
            try:
                if isinstance(choice, ChosenSong):
                    self.play(choice.path, choice.difficulties, choice.start)
                elif isinstance(choice, DroppedFile):
                    menu.wanted = self._add_music(choice.path)
                    catalogue.look_again()
                elif choice == WATCH_A_BRAIN:
                    offer_real_brain(game)
                elif choice == switch_notes:
                    self._switch_notes()
                elif choice == _SETTINGS:
                    show_settings(game)
                elif choice == _CALIBRATE:
                    self._calibrate(self._asked[_FIRST], may_resume=True)
                elif choice in (change_first, change_second, PUT_ON_A_CAP):
                    self.change_player(is_second=choice == change_second)
            except BofError as error:
                game.say(str(error))
                ask(game.window, "That did not work", [str(error)], ["Back"])
            catalogue.may_work.set()

    def _add_music(self, file: Path) -> Path:
        """Chart a dropped file into the library, and return its song."""
        if not is_audio(file):
            raise BofError(
                f"{file.name} is not music. Drop an MP3, OGG, Opus, FLAC or WAV file. "
                "A song that has a chart already belongs in your song folder."
            )
        return song_for_file(self._game.window, file)

    def _confirm_quit(self) -> bool:
        """Esc only takes the question back, so pressing it again and again never ends the game."""
        lines = ["Your scores and settings are saved."]
        return ask(self._game.window, "Quit the game?", lines, ["Back", _QUIT]) == _QUIT

    def change_player(self, is_second: bool) -> None:
        """Ask how the first player or the opponent plays from now on."""
        game, place = self._game, int(is_second)
        if not (chosen := choose_player(game, is_second, self._asked.get(1 - place))):
            return
        player, before = chosen.player, self._opened.get(place)
        if player and before and not chosen.is_new:
            player = continued(before, player)
        if player and before:
            player = replace(player, monitor=before.player.monitor)
        if before and before.player.record and not (player and player.record):
            lines = [
                f"The songs so far are safe in {before.player.record}. Later ones are not kept."
            ]
            if ask(game.window, "This ends the recording", lines, ["Back", "Go on"]) != "Go on":
                return
        if not player:
            self._leave(place)
        elif chosen.is_new:
            self._calibrate(player, may_resume=False)
        else:
            show(game.window, "Getting ready", [])
            self.join(player)
            if player.input == InputKind.IMAGERY:
                self.teach_newcomers()

    def _calibrate(self, player: Player, may_resume: bool) -> None:
        """Calibrate on this player's stream or headset. If they then want to play, they join."""
        game, returning = self._game, dict(self._asked)
        for place in returning:  # calibration needs the pads and the sessions to itself
            self._leave(place)
        show(game.window, "Calibration", ["Starting..."], plain=True)
        try:
            settings = game.settings.changed("headsets", **player.settings.model_dump()["headsets"])
            volunteer = calibration.new_volunteer(
                settings.changed("eeg", stream=player.settings.eeg.stream),
                headset=player.headset,
            )
            volunteer = replace(volunteer, monitor=player.monitor)
            plan = calibration.Plan(may_resume=may_resume, ask_for_pads=True)
            if (done := calibration.calibrate(game, volunteer, plan)) and done.plays_as:
                returning[int(player.is_second)] = replace(
                    done.plays_as, is_second=player.is_second, input_ms=player.input_ms
                )
        finally:
            for earlier in returning.values():
                self.join(earlier)


def _as_the_menu_shows(one: OpenPlayer, hit_window_ms: float, long_notes: bool) -> MenuPlayer:
    blind = one.player.settings.game.blind
    return MenuPlayer(
        blind=blind,
        long_notes=long_notes,
        hit_window_ms=hit_window_ms,
        input_name=one.source.name,
        name=one.name,
        about=() if blind else one.source.about,  # it includes the verdict
        record=one.player.record,
        signals=one.source.signals,
        difficulty=one.player.difficulty and one.player.difficulty.lower(),
    )


def _input_in_words(player: Player | None) -> str:
    if not player:
        return "nobody"
    if player.skill:
        return player.skill
    return "simulated" if player.simulated else _INPUT_NAMES[player.input]
