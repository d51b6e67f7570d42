"""One song: play it, keep its replay and score, and show the result."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from brainsonfire.charts import Chart
from brainsonfire.errors import BofError
from brainsonfire.game import Replay, save_replay, save_score
from brainsonfire.inputs import Companion, DecoderResult, Input
from brainsonfire.ui import App, Playthrough
from brainsonfire.ui.screens import ResultsView, SongScreen, centring_shift_ms, show_results


class Played(NamedTuple):
    replay: Replay
    path: Path | None
    """Where the replay is stored."""
    decoder: DecoderResult | None = None


class Game(App):
    """The open game, which plays songs and remembers the last."""

    last: Played | None = None

    def play_once(
        self,
        chart: Chart,
        source: Input,
        companions: Sequence[Companion] = (),
        feedback: bool = True,
        keep: bool = True,
    ) -> str:
        """Returns `finished`, `restart` or `quit`. With `keep`, the replay is stored regardless."""
        play = Playthrough(chart, source, companions, self.speaker, self.settings, feedback)
        try:
            return SongScreen(self.window, play, self.settings.game, self.say).run()
        finally:
            if play.started:
                replay = play.replay(self.simulated)
                self.last = Played(replay, self._save(replay) if keep else None, source.result)

    def _save(self, replay: Replay) -> Path | None:
        try:
            return save_replay(replay)
        except BofError as error:
            self.say(f"The replay was not saved. {error}")
            return None

    def play(self, chart: Chart, source: Input, companions: Sequence[Companion] = ()) -> None:
        """Play, show the results, and play again for as long as the player likes."""
        while (ending := self.play_once(chart, source, companions)) != "quit":
            if ending == "finished" and not self._results(source, companions):
                return

    def _results(self, source: Input, companions: Sequence[Companion]) -> bool:
        assert self.last
        replay, best = self.last.replay, None
        earned = source.script is None and not self.simulated
        try:
            best = save_score(replay) if earned else None
        except (BofError, OSError) as error:
            self.say(f"The score was not saved. {error}")
        options = ["Continue", "Play again"]
        if shift := centring_shift_ms(replay) if earned else 0:
            options.append(f"Centre: offset {shift:+d} ms")
        view = ResultsView(replay, best, source.result, partial(news_of, companions))
        while (choice := show_results(self.window, view, options)) in options[2:]:
            self.change("offsets", input_ms=self.settings.offsets.input_ms + shift)
            options.pop()
        return choice == "Play again"


def news_of(companions: Sequence[Companion]) -> str:
    return " ".join(filter(None, [companion.between_songs() for companion in companions]))
