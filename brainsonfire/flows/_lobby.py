"""The menu, and all that can be done from it."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

from brainsonfire.charts import Catalogue, Chart
from brainsonfire.errors import BofError
from brainsonfire.flows._choosing import choose_input
from brainsonfire.flows._game import Game
from brainsonfire.flows._players import Rules, Wish, charts_for, check_keyboard, seat_players
from brainsonfire.flows._seat import PlayOptions, Seat, take_seat
from brainsonfire.flows._simulated_seat import simulated_seat
from brainsonfire.ui import player_name
from brainsonfire.ui.screens import MenuSeat, SongMenu, ask, show, show_settings

_KEPT_OPTIONS = ("record", "truth", "markers", "participant")
_CALIBRATE, _SETTINGS = "Calibrate", "Settings"


class Lobby:
    """Holds one seat or two. Each is closed when its player changes the input."""

    def __init__(self, game: Game, rules: Rules) -> None:
        self._game, self._rules = game, rules
        self._stacks = ExitStack(), ExitStack()
        self._wishes: dict[int, Wish] = {}
        self._seats: dict[int, Seat] = {}

    @property
    def seats(self) -> list[Seat]:
        return [self._seats[index] for index in sorted(self._seats)]

    def seat(self, wish: Wish, ready: Seat | None = None) -> None:
        """With a seat that is `ready`, whoever opened it closes it."""
        index, game = int(wish.options.second), self._game
        check_keyboard([wish.options, *(w.options for n, w in self._wishes.items() if n != index)])
        self._unseat(index)
        try:
            if wish.options.kind == "simulated":
                ready = simulated_seat(game, wish.options, self._stacks[index])
            self._seats[index] = ready or take_seat(*wish, self._stacks[index], game.say)
        except BofError:
            self._unseat(index)
            raise
        self._wishes[index] = wish
        seat_players(game, self.seats)

    def _unseat(self, index: int) -> None:
        if self._seats.pop(index, None):  # a fit may still be running
            show(self._game.window, "One moment", [])
        self._wishes.pop(index, None)
        seat_players(self._game, self.seats)
        self._stacks[index].close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: Any) -> None:
        try:
            self._stacks[1].__exit__(*failure)
        finally:
            self._stacks[0].__exit__(*failure)

    def play(self, path: Path, difficulties: Sequence[str | None]) -> None:
        charts = charts_for(path, difficulties, self.seats, self._rules, self._game.settings)
        for remark in charts[0].remarks:
            self._game.say(remark)
        self._game.play([seat.entrant(chart) for seat, chart in zip(self.seats, charts)])

    def run(self) -> None:
        game = self._game
        if not game.window.visible:
            raise BofError("The menu needs a display. Name a song, as in `bof play training`.")
        catalogue = Catalogue(game.settings.game.song_folders)
        menu = SongMenu(game, catalogue)
        while True:
            if 0 not in self._seats:
                self.seat(Wish(PlayOptions("keyboard"), game.settings))
            first, *other = self.seats
            players = [
                f"Input: {first.options.kind}",
                f"Opponent: {other[0].options.kind if other else 'nobody'}",
            ]
            recording = [f"Recording into {first.options.record}"] if first.options.record else []
            shown = MenuSeat(
                self._load,
                first.source.name,
                first.player,
                [*first.source.about, *recording],
                first.source.signals,
            )
            if (choice := menu.choose([*players, _CALIBRATE, _SETTINGS, "Quit"], shown)) in (
                None,
                "Quit",
            ):
                return
            catalogue.may_work.clear()
            try:
                if isinstance(choice, Path):
                    self._play_chosen(choice)
                elif choice == _SETTINGS:
                    show_settings(game)
                elif choice == _CALIBRATE:
                    self._calibrate(self._wishes[0])
                else:
                    self._change(second=choice == players[1])
            except BofError as error:
                game.say(str(error))
                ask(game.window, "That did not work", [str(error)], ["Back"])
            catalogue.may_work.set()

    def _load(self, path: Path, difficulty: str | None) -> Chart:
        return charts_for(path, [difficulty], self.seats, self._rules, self._game.settings)[0]

    def _play_chosen(self, path: Path) -> None:
        chart, difficulties = self._load(path, None), []
        options = [name.capitalize() for name in chart.difficulties]
        for index, seat in enumerate(self.seats):
            choice: str | None = options[0]
            if len(options) > 1 or (self._game.window.pads and not index):  # their only way back
                whose = (
                    f"{player_name(seat.player, index)}, how hard?"
                    if len(self.seats) > 1
                    else "How hard?"
                )
                choice = ask(self._game.window, chart.name, [whose], [*options, "Back"])
            if choice in (None, "Back"):
                return
            difficulties.append(str(choice).lower())
        self.play(path, difficulties)

    def _change(self, second: bool) -> None:
        game, before = self._game, self._seats.get(second)
        if not (wish := choose_input(game, second, self._wishes.get(not second))):
            return
        if before and _is_same_player(before, wish.options):
            kept = {name: getattr(before.options, name) for name in _KEPT_OPTIONS}
            wish = wish._replace(options=wish.options._replace(**kept))
        elif before and before.options.record:
            lines = [
                f"The songs so far are safe in {before.options.record}. Later ones are not kept."
            ]
            if ask(game.window, "This ends the recording", lines, ["Back", "Go on"]) != "Go on":
                return
        if wish.options.kind == "nobody":
            self._unseat(1)
        elif wish.options.kind == "eeg" and not wish.options.session:
            self._calibrate(wish)
        else:
            show(game.window, "Getting ready", [])
            self.seat(wish)

    def _calibrate(self, wish: Wish) -> None:
        """On the stream or headset of this wish. Whoever then wants to play takes its seat."""
        from brainsonfire.flows._calibration import CalibrationOptions, calibrate
        from brainsonfire.flows._headset_process import headset_stream

        game, wishes, (options, settings) = self._game, dict(self._wishes), wish
        for index in wishes:  # it needs the pads and the sessions to itself
            self._unseat(index)
        show(game.window, "Calibration", ["Starting..."], plain=True)
        usual = game.settings.eeg.stream
        try:
            with ExitStack() as stack:
                if options.headset:
                    settings = stack.enter_context(
                        headset_stream(options.headset, settings, game.say)
                    )
                game.settings = game.settings.changed("eeg", stream=settings.eeg.stream)
                done = calibrate(game, CalibrationOptions(), stack)
            if done and done.wants_to_play:
                # Like the calibration, its play is kept.
                own = PlayOptions("eeg", done.folder, record=done.folder, headset=options.headset)
                wishes[options.second] = Wish(own._replace(second=options.second), game.settings)
        finally:
            game.settings = game.settings.changed("eeg", stream=usual)
            for earlier in wishes.values():
                self.seat(earlier)


def _is_same_player(seat: Seat, options: PlayOptions) -> bool:
    if not (options.kind == seat.options.kind == "eeg" and options.session):
        return options.kind == seat.options.kind != "eeg"
    from brainsonfire.flows._chosen_model import ChosenModel

    return ChosenModel(options.session).participant == seat.participant
