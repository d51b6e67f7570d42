"""The menu: a row of commands, the list of songs, and the chosen song's card."""

from collections.abc import Sequence
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from brainsonfire.charts import Catalogue, Section
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.game import BestScores
from brainsonfire.ui import DROPPED, POINT, TYPED, App, player_name
from brainsonfire.ui.drawing import DIM, GOLD, WHITE, Canvas, art, styles
from brainsonfire.ui.screens._card_reader import CardReader
from brainsonfire.ui.screens._dialog import (
    ROW_PADDING,
    Cursor,
    Offer,
    draw_hint,
    draw_row,
    pick_offer,
)
from brainsonfire.ui.screens._menu_player import Achievements, MenuPlayer
from brainsonfire.ui.screens._song_card import (
    CARD_BOX,
    COVER_CORNER,
    POINT_AT_ROW,
    LoadChart,
    SongCard,
    draw_heading,
)
from brainsonfire.ui.screens._song_cover import draw_blank_cover
from brainsonfire.ui.screens._song_list import (
    CLICK_SONG,
    POINT_AT_LIST,
    ROWS_SHOWN,
    SongList,
    minutes_and_seconds,
)
from brainsonfire.ui.sound import Preview

_JUMPS = {"page up": -ROWS_SHOWN, "page down": ROWS_SHOWN, "home": -(10**9), "end": 10**9}
# Pads can only move on and choose, so for them the card has these two ways out.
_TO_LIST, _TO_TOP = "Another song", "To the top row"
WATCH_A_BRAIN, _PLAY_YOURSELF, PUT_ON_A_CAP = "Watch a real brain", "Play yourself", "Put on a cap"
_FIRST_STEPS = WATCH_A_BRAIN, _PLAY_YOURSELF, PUT_ON_A_CAP


class _Focus(Enum):
    COMMANDS = auto()
    LIST = auto()
    CARD = auto()


class ChosenSong(NamedTuple):
    path: Path
    difficulties: Sequence[str | None]
    """One for each player. None where the song could not be read."""
    start: Section | None = None
    """For practice."""


class DroppedFile(NamedTuple):
    path: Path


class SongMenu:
    """Keeps its place, its search and each player's last difficulty from one song to the next."""

    def __init__(self, app: App, catalogue: Catalogue, load: LoadChart) -> None:
        self._app, self._list = app, SongList(catalogue)
        self._cards = CardReader(load)
        self._focus = _Focus.LIST
        self._commands: Sequence[str] = []
        self._command = Cursor(1)
        self._players: Sequence[MenuPlayer] = []
        self._card: SongCard | None = None
        self._card_row = 0
        self._picked: list[str] = []
        """The difficulties of the players who have chosen on this card so far."""
        self._last_picked: Sequence[str] = []
        self._chosen: ChosenSong | DroppedFile | str | None = None
        self._dropped: list[DroppedFile] = []
        self._achievements = Achievements(BestScores(best=[]))
        self._practice: dict[str, Section] = {}
        """Where the chosen song starts, by its path. Choosing another song ends the practice."""
        self.wanted: Path | None = None
        """A song to select as soon as the catalogue has it."""

    def choose(
        self, commands: Sequence[str], players: Sequence[MenuPlayer]
    ) -> ChosenSong | DroppedFile | str | None:
        """A song, a dropped file, a command or a first step. None if Esc was pressed to leave."""
        window = self._app.window
        self._commands, self._players = commands, players
        count = len(commands) + 1 + len(self._first_steps)  # one more sorts
        self._command = Cursor(count, self._command.index % count)
        try:
            self._achievements = Achievements(BestScores.load())
        except BofError as error:
            self._app.say(str(error))
        self._card, self._chosen = None, None  # the players or their scores may have changed
        with window.repeating_keys(), self._cards, Preview(self._app.speaker) as preview:
            while not self._chosen:
                if self._dropped:
                    return self._dropped.pop(0)
                self._list.refresh()
                if self.wanted and self._list.select(self.wanted):
                    self.wanted = None
                    self._leave_card()
                song = self._list.song
                preview.choose(Path(song.path) if song else None)
                self._update_card()
                window.typing = bool(self._list.query)
                self._draw(window.canvas)
                for action in window.next_actions():
                    if action == "escape" and not self._can_go_back:
                        return None
                    if action.startswith(DROPPED):
                        self._dropped.append(DroppedFile(Path(action.removeprefix(DROPPED))))
                    elif not self._chosen:
                        self._respond(action)
        return self._chosen

    @property
    def _first_steps(self) -> Sequence[str]:
        """They give way to a model's description or a recording, whose player is past them."""
        first = self._players[0]
        return () if first.about or first.record or first.blind else _FIRST_STEPS

    @property
    def _can_go_back(self) -> bool:
        return self._focus == _Focus.CARD or bool(self._list.query)

    def _respond(self, action: str) -> None:
        songs = self._list
        if action.startswith(TYPED) or action == "backspace":
            typed = songs.query + action.removeprefix(TYPED)
            query = songs.query[:-1] if action == "backspace" else typed
            if query.lstrip() != songs.query:  # the space bar also chooses, and then types nothing
                songs.set_query(query)
                self._leave_card()
        elif action == "tab":
            songs.next_order()
        elif action in _JUMPS:
            songs.move_to(songs.index + _JUMPS[action])
            self._leave_card()
        elif action.startswith((POINT, CLICK_SONG)):
            self._respond_to_mouse(action)
        elif self._focus == _Focus.CARD:
            self._respond_on_card(action)
        elif action == "escape":
            songs.set_query("")
        elif self._focus == _Focus.LIST:
            self._respond_in_list(action)
        else:
            self._respond_in_top_row(action)
        self._update_card()

    def _respond_to_mouse(self, action: str) -> None:
        if action == POINT_AT_LIST:
            self._focus = _Focus.LIST
        elif action.startswith(POINT_AT_ROW):
            self._update_card(wait=True)
            self._focus, self._card_row = _Focus.CARD, int(action.removeprefix(POINT_AT_ROW))
        elif action.startswith(POINT):
            self._focus = _Focus.COMMANDS
            self._command.move(action)
        elif (index := int(action.removeprefix(CLICK_SONG))) == self._list.index:
            self._respond_in_list("return")
        else:
            self._list.move_to(index)

    def _respond_in_top_row(self, action: str) -> None:
        index, titles = self._command.index, [*self._commands, "", *self._first_steps]
        if action == "return" and index == len(self._commands):
            self._list.next_order()
        elif action == "return" and titles[index] == _PLAY_YOURSELF:
            self._focus = _Focus.LIST
        elif action == "return":
            self._chosen = titles[index]
        elif action == "down" and (index == len(titles) - 1 or not self._app.window.pads):
            self._focus = _Focus.LIST
        else:  # the left pad is `down`, and has to reach every command
            self._command.move(action)

    def _respond_in_list(self, action: str) -> None:
        songs = self._list
        if action == "down" and songs.index == songs.last_index and self._app.window.pads:
            self._go_to_top()
        elif action == "left" or (action == "up" and songs.index == 0):
            self._focus = _Focus.COMMANDS
        elif action in ("up", "down"):
            songs.move_to(songs.index + (1 if action == "down" else -1))
        elif action in ("return", "right"):
            self._update_card(wait=True)
            if self._card and self._card.difficulties:
                self._focus = _Focus.CARD
                if action == "return" and not self._app.window.pads:
                    self._ask_next_player()
            elif self._card and action == "return":  # trying to play it says what is wrong
                self._chosen = ChosenSong(Path(self._card.song.path), [None] * len(self._players))

    def _respond_on_card(self, action: str) -> None:
        assert self._card
        rows = [*self._card.difficulties, *self._card_buttons]
        cursor = Cursor(len(rows), self._card_row % len(rows))
        row = rows[cursor.index]
        if action in ("escape", "left") or (action, row) == ("return", _TO_LIST):
            self._leave_card()
        elif (action, row) == ("return", _TO_TOP):
            self._go_to_top()
        elif (action, row) == ("return", self._practice_button):
            self._choose_section()
        elif action == "return":
            self._picked.append(row)
            self._ask_next_player()
        else:
            cursor.move(action)
            self._card_row = cursor.index

    @property
    def _card_buttons(self) -> Sequence[str]:
        ways_out = [_TO_LIST, _TO_TOP] if self._app.window.pads else []
        has_sections = self._card and len(self._card.sections) > 1
        return [*ways_out, self._practice_button] if has_sections else ways_out

    @property
    def _start(self) -> Section | None:
        return self._practice.get(self._card.song.path) if self._card else None

    @property
    def _practice_button(self) -> str:
        if self._app.window.pads:  # it shares its row
            return f"From {self._start.name}" if self._start else "Practise"
        return f"Practise from: {self._start.name}" if self._start else "Practise from a section"

    def _choose_section(self) -> None:
        assert self._card
        sections = self._card.sections
        offers = [Offer("The whole song", "Only this can earn a best score.")]
        offers += [Offer(name, minutes_and_seconds(max(time, 0))) for time, name in sections]
        if (index := pick_offer(self._app.window, "Practise from where?", offers)) is not None:
            self._practice = {self._card.song.path: sections[index - 1]} if index else {}
            self._mark_usual_difficulty()

    def _ask_next_player(self) -> None:
        """Pass over players who have nothing to choose. If none is left, the song starts."""
        assert self._card
        present = self._card.difficulties
        for player in self._players[len(self._picked) :]:
            if player.difficulty not in present and len(present) > 1:
                self._mark_usual_difficulty()
                return
            self._picked.append(player.difficulty if player.difficulty in present else present[0])
        self._chosen = ChosenSong(Path(self._card.song.path), self._picked, self._start)
        if len(present) > 1:
            self._last_picked = self._picked
        self._leave_card()

    def _mark_usual_difficulty(self) -> None:
        """Mark what the next player was given or chose last time, or else the easiest."""
        place, present = len(self._picked), self._card.difficulties if self._card else []
        usual = [self._players[place].difficulty, *self._last_picked[place : place + 1]]
        self._card_row = next((present.index(name) for name in usual if name in present), 0)

    def _leave_card(self) -> None:
        self._focus, self._picked = _Focus.LIST, []
        self._mark_usual_difficulty()

    def _go_to_top(self) -> None:
        self._leave_card()
        self._list.move_to(0)
        self._focus, self._command.index = _Focus.COMMANDS, 0

    def _update_card(self, wait: bool = False) -> None:
        """Drop the card if another song is chosen, and take that song's once it has been read."""
        song = self._list.song
        if self._card and self._card.song != song:
            self._card, self._practice = None, {}
        if not self._card:
            self._picked = []
            if song and (card := self._cards.card_of(song, wait)):
                self._card = card
                self._mark_usual_difficulty()
        if self._focus == _Focus.CARD and not (self._card and self._card.difficulties):
            self._focus = _Focus.LIST

    def _draw(self, canvas: Canvas) -> None:
        art.sky(canvas)
        _draw_masthead(canvas, self._players[0])
        titles = [*self._commands, f"Sort: {self._list.order}"]
        chosen = self._command.index if self._focus == _Focus.COMMANDS else -1
        _draw_commands(canvas, titles, chosen)
        for step, title in enumerate(self._first_steps):
            box, numbered = (494 + 248 * step, 50, 240, 40), f"{step + 1}. {title}"
            draw_row(canvas, box, numbered, len(titles) + step, chosen, style=styles.NOTE)
        self._list.draw(canvas, self._focus == _Focus.LIST, self._players[0], self._achievements)
        self._draw_card(canvas)
        if self._focus == _Focus.CARD:
            keys = "Arrows: move     Enter: play     Esc: back"
        else:
            escape = "show all" if self._list.query else "quit"
            keys = f"Arrows: move     Enter: choose     Tab: sort     Esc: {escape}"
            keys += "     Drop music here to add it" * (not self._app.window.pads)
        has_buttons = self._focus == _Focus.CARD and _TO_LIST in self._card_buttons
        draw_hint(self._app.window, keys, back=self._can_go_back and not has_buttons)

    def _draw_card(self, canvas: Canvas) -> None:
        canvas.panel(CARD_BOX)
        if not (song := self._list.song):
            words = "No title or artist matches your search." if self._list.query else ""
            canvas.text(words, (CARD_BOX[0] + CARD_BOX[2] / 2, 390), styles.BODY, DIM, "centre")
            return
        draw_heading(canvas, song)
        if not self._card:
            draw_blank_cover(canvas, COVER_CORNER)
            return
        place = len(self._picked)
        player, question = self._players[place], "How hard?"
        if len(self._players) > 1:
            question = f"{player_name(player.name, place)}, how hard?"
        has_focus = self._focus == _Focus.CARD
        self._card.draw(
            canvas,
            player,
            self._achievements,
            question,
            self._card_row,
            has_focus,
            self._card_buttons,
            self._start,
        )


def _draw_masthead(canvas: Canvas, player: MenuPlayer) -> None:
    """The game's name, and the first player's model and recording."""
    canvas.place(art.flame(canvas, Lane.LEFT, 3, size=0.4), (84, 36))
    canvas.place(art.gem(canvas, Lane.LEFT, 52, "note"), (84, 76))
    canvas.text("BRAINS ON FIRE", (126, 58), styles.HEADING, WHITE)
    if player.record:
        canvas.text(f"Recording into {player.record}", (1230, 7), styles.NOTE, WHITE, "right", 460)
    if about := player.about:  # the first line is short, which leaves room for the window's badge
        canvas.text(about[0], (1230, 30), styles.NOTE, GOLD, "right", 460)
        rest = ". ".join(about[1:])
        canvas.text(rest, (1230, 54), styles.NOTE, DIM, "right", 820, wrap=True, most_lines=2)


def _draw_commands(canvas: Canvas, titles: Sequence[str], chosen: int) -> None:
    """Each is as wide as its title needs, and they share what is left of the row."""
    left, gap = 50.0, 8
    for style in styles.BODY, styles.NOTE:  # the smaller letters only if the titles need them
        widths = [canvas.measure(title, style)[0] for title in titles]
        spare = (1180 + gap - sum(widths)) / len(titles)
        if spare > gap + ROW_PADDING:
            break
    for index, (title, width) in enumerate(zip(titles, widths)):
        box = left, 104, round(width + spare) - gap, 44
        draw_row(canvas, box, title, index, chosen, style=style)
        left += width + spare
