"""Choosing a song and its difficulty."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from brainsonfire.charts import Chart
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.game import BestScores
from brainsonfire.inputs import Input
from brainsonfire.ui import App
from brainsonfire.ui.drawing import BAD, DIM, GOLD, LANE_COLOURS, WHITE, Canvas, art
from brainsonfire.ui.screens._dialog import Cursor, choose, draw_hint, draw_row
from brainsonfire.ui.screens._settings import show_settings

_ROWS_SHOWN = 9
_COMMANDS = ("Settings", "Quit")


class SongMenu:
    def __init__(
        self,
        app: App,
        paths: list[Path],
        load: Callable[[Path, str | None], Chart],
        source: Input,
    ) -> None:
        self._app, self._paths, self._load, self._source = app, paths, load, source
        self._cursor = Cursor(len(paths) + len(_COMMANDS))
        self._charts: dict[tuple[int, str | None], Chart | BofError] = {}
        self._scores = BestScores(best=[])

    def _chart(self, index: int, difficulty: str | None = None) -> Chart | BofError:
        """Read when first shown, so that a large library opens at once."""
        if (index, difficulty) not in self._charts:
            try:
                self._charts[index, difficulty] = self._load(self._paths[index], difficulty)
            except BofError as error:
                self._charts[index, difficulty] = error
        return self._charts[index, difficulty]

    def choose(self) -> Chart | None:
        """None to quit."""
        window, cursor = self._app.window, self._cursor
        try:
            self._scores = BestScores.load()
        except BofError as error:
            self._app.say(str(error))
        while True:
            self._draw(window.canvas)
            draw_hint(window)
            for action in window.next_actions():
                cursor.move(action)
                if action == "escape" or (action, cursor.index) == ("return", cursor.count - 1):
                    return None
                if action == "return" and cursor.index == len(self._paths):
                    show_settings(self._app)
                elif action == "return" and (chart := self._choose_difficulty()):
                    return chart

    def _choose_difficulty(self) -> Chart | None:
        chart = self._chart(self._cursor.index)
        if isinstance(chart, Chart) and len(chart.difficulties) > 1:
            options = [name.capitalize() for name in chart.difficulties] + ["Back"]
            choice = choose(
                self._app.window, options, lambda canvas: self._draw(canvas, listed=False)
            )
            if choice in (None, "Back"):
                return None
            chart = self._chart(self._cursor.index, str(choice).lower())
        return chart if isinstance(chart, Chart) else None

    def _draw(self, canvas: Canvas, listed: bool = True) -> None:
        art.sky(canvas)
        canvas.place(art.flame(canvas, Lane.LEFT, 3, size=0.55), (112, 62))
        canvas.place(art.gem(canvas, Lane.LEFT, 70, "note"), (112, 118))
        canvas.text("BRAINS ON FIRE", (176, 70), 56, WHITE)
        canvas.text(f"playing by {self._source.name}", (1210, 94), 19, DIM, "right")
        chosen, count = self._cursor.index, self._cursor.count
        first = max(0, min(chosen - _ROWS_SHOWN // 2, count - _ROWS_SHOWN))
        for index in range(first, min(count, first + _ROWS_SHOWN)) if listed else ():
            box = 70, 164 + 56 * (index - first), 480, 48
            if index >= len(self._paths):
                draw_row(canvas, box, _COMMANDS[index - len(self._paths)], index == chosen, DIM)
            elif isinstance(chart := self._chart(index), Chart):
                draw_row(canvas, box, chart.name, index == chosen)
            else:
                draw_row(canvas, box, self._paths[index].name, index == chosen, BAD)
        if chosen < len(self._paths):
            self._draw_details(canvas, chosen, 580 if listed else 325)

    def _draw_details(self, canvas: Canvas, index: int, left: float) -> None:
        canvas.panel((left, 164, 630, 416))
        left, chart = left + 36, self._chart(index)
        if isinstance(chart, BofError):
            canvas.text(str(chart), (left, 200), 20, BAD, width=560, wrap=True)
            return
        minutes, seconds = divmod(round(chart.seconds), 60)
        canvas.text(chart.name, (left, 194), 38, WHITE, width=560)
        canvas.text(f"{minutes}:{seconds:02}   {chart.artist}", (left, 242), 19, DIM, width=560)
        for time, lane in chart.notes[:: 1 + len(chart.notes) // 300]:
            top = 290 if lane == Lane.LEFT else 312
            canvas.box((left + 556 * max(time, 0) / chart.seconds, top, 2, 16), LANE_COLOURS[lane])
        for heading, across in (("NOTES", 260), ("BEST", 410), ("ASSISTED", 556)):
            canvas.text(heading, (left + across, 362), 14, DIM, "right")
        for row, difficulty in enumerate(chart.difficulties):
            top, level = 394 + 42 * row, self._chart(index, difficulty)
            canvas.text(difficulty.capitalize(), (left, top), 23)
            notes = str(len(level.notes)) if isinstance(level, Chart) else "broken"
            canvas.text(notes, (left + 260, top), 23, WHITE, "right")
            for assisted, across in ((False, 410), (True, 556)):
                best = self._scores.entry(
                    chart.name, chart.artist, difficulty, self._source.name, assisted
                )
                canvas.text(
                    f"{best.score:,}" if best else "-", (left + across, top), 23, GOLD, "right"
                )
