"""One song: play it, keep its replay and score, and show the result."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from brainsonfire.errors import BofError
from brainsonfire.game import Replay, save_replay, save_score
from brainsonfire.inputs import DecoderResult
from brainsonfire.ui import App, Entrant, Playthrough
from brainsonfire.ui.screens import (
    ResultsView,
    SongScreen,
    centring_shift_ms,
    show_ending,
)


class Played(NamedTuple):
    replay: Replay
    path: Path | None
    """Where the replay is stored."""
    decoders: Sequence[DecoderResult | None] = (None, None)
    """Each player's, where the true strokes are known."""


class Game(App):
    """The open game, which plays songs and remembers the last."""

    last: Played | None = None

    def play_once(self, entrants: Sequence[Entrant], keep: bool = True) -> str:
        """Returns `finished`, `restart` or `quit`. With `keep`, the replay is stored regardless."""
        play = Playthrough(entrants, self.speaker, self.settings)
        try:
            return SongScreen(self.window, play, self.settings, self.say).run()
        finally:
            if play.started:
                replay, results = play.replay(self.simulated), [e.source.result for e in entrants]
                self.last = Played(replay, self._save(replay) if keep else None, results)

    def _save(self, replay: Replay) -> Path | None:
        try:
            return save_replay(replay)
        except BofError as error:
            self.say(f"The replay was not saved. {error}")
            return None

    def play(self, entrants: Sequence[Entrant]) -> None:
        """Play, show the results, and play again for as long as the players like."""
        while (ending := self.play_once(entrants)) != "quit":
            if ending == "finished" and not self._results(entrants):
                return

    def _results(self, entrants: Sequence[Entrant]) -> bool:
        def news() -> str:
            said = [member.between_songs() for entrant in entrants for member in entrant.companions]
            return " ".join(filter(None, said))

        assert self.last
        views, options, shift = [], ["Continue", "Play again"], 0
        for entrant, replay in zip(entrants, self.last.replay.players()):
            earned, best = entrant.source.script is None and not replay.simulated, None
            try:
                best = save_score(replay) if earned else None
            except (BofError, OSError) as error:
                self.say(f"The score was not saved. {error}")
            views.append(ResultsView(replay, best, entrant.source.result, news))
            shift = centring_shift_ms(replay) if earned and len(entrants) == 1 else 0
        if shift:
            options.append(f"Centre: offset {shift:+d} ms")
        while (choice := show_ending(self.window, views, options)) in options[2:]:
            self.change("offsets", input_ms=self.settings.offsets.input_ms + shift)
            options.pop()
        return choice == "Play again"
