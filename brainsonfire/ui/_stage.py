"""Window, sound and settings together: where songs are played."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from brainsonfire.charts import Chart
from brainsonfire.config import Settings, remember
from brainsonfire.errors import BofError
from brainsonfire.game._replay import Replay
from brainsonfire.inputs._base import Companion, Input
from brainsonfire.ui._performance import Performance
from brainsonfire.ui._play_screen import PlayScreen
from brainsonfire.ui._records import save_replay, save_score
from brainsonfire.ui._results_screen import centring_shift_ms, show_results
from brainsonfire.ui._speaker import Speaker
from brainsonfire.ui._window import Window, WindowClosedError


class Stage:
    """Closing the window ends the `with` block quietly."""

    def __init__(
        self,
        settings: Settings,
        headless: bool,
        say: Callable[[str], None],
        simulated: bool = False,
    ) -> None:
        self.settings, self.say, self._simulated = settings, say, simulated
        self.window = Window(settings.game, headless, say)
        self.window.badge = "SIMULATED PLAYER AND EEG" if simulated else ""
        self.speaker = Speaker(settings.game.volume, headless, say)
        self.last: Replay | None = None
        self.last_path: Path | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        self.speaker.close()
        self.window.close()
        return kind is WindowClosedError

    def change(self, section: str, **values: Any) -> None:
        """Change settings, now and for later runs."""
        self.settings = self.settings.changed(section, **values)
        self.speaker.volume = self.settings.game.volume
        remember(section, **values)

    def perform(
        self,
        chart: Chart,
        source: Input,
        companions: Sequence[Companion] = (),
        feedback: bool = True,
        keep: bool = True,
    ) -> str:
        """Play once. Returns `finished`, `restart` or `quit`; the replay is kept regardless."""
        play = Performance(chart, source, companions, self.speaker, self.settings, feedback)
        try:
            return PlayScreen(self.window, play, self.settings.game, self.say).run()
        finally:
            if play.started:
                self.last, self.last_path = self._replay_of(play), None
            if play.started and keep:
                try:
                    self.last_path = save_replay(self._replay_of(play))
                except BofError as error:
                    self.say(f"The replay was not saved. {error}")

    def _replay_of(self, play: Performance) -> Replay:
        return Replay(
            song=play.chart.name,
            artist=play.chart.artist,
            difficulty=play.chart.difficulty,
            song_path=str(play.chart.path or ""),
            played_at=datetime.now().astimezone().isoformat(timespec="seconds"),
            input=play.source.name,
            assisted=play.source.assisted,
            simulated=self._simulated,
            finished=play.finished,
            hit_window_ms=self.settings.game.hit_window_ms,
            notes=list(play.chart.notes),
            hits=list(play.judge.hits),
        )

    def play(self, chart: Chart, source: Input, companions: Sequence[Companion] = ()) -> None:
        """Play, show the results, and play again for as long as the player likes."""
        while (ending := self.perform(chart, source, companions)) != "quit":
            if ending == "finished" and not self._results(source):
                return

    def _results(self, source: Input) -> bool:
        assert self.last
        replay, best = self.last, None
        earned = source.script is None and not self._simulated
        try:
            best = save_score(replay) if earned else None
        except (BofError, OSError) as error:
            self.say(f"The score was not saved. {error}")
        shift = centring_shift_ms(replay) if earned else 0
        options = ["Continue", "Play again"] + [f"Centre: offset {shift:+d} ms"] * bool(shift)
        while (choice := show_results(self.window, replay, best, options)) in options[2:]:
            self.change("offsets", input_ms=self.settings.offsets.input_ms + shift)
            options.pop()
        return choice == "Play again"
