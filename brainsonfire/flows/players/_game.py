"""One song for open players: play it, keep its replay and score, and show the result."""

import random
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from brainsonfire.charts import Chart, with_long_notes
from brainsonfire.errors import BofError
from brainsonfire.flows.players._open_player import OpenPlayer, Task
from brainsonfire.game import Replay, progress_of, save_replay, save_score
from brainsonfire.inputs import DecoderResult, Listener
from brainsonfire.ui import App, Playthrough, clock_for
from brainsonfire.ui.screens import (
    Ending,
    LongSongScreen,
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
    """For each player, how their decoder did, if the true strokes are known."""
    remarks: Sequence[str] = ()
    """On strokes that were dropped, or may have been doubled."""


class _SimulationBadge(Listener):
    """Puts up the window's badge as soon as a player's decoder says that its EEG is simulated."""

    def __init__(self, game: App, player: OpenPlayer) -> None:
        self._window, self._player = game.window, player

    def step_taken(self) -> None:
        if self._player.source.simulated and not self._window.badge:
            self._window.badge = "SIMULATED EEG"


class Game(App):
    """The open game, which plays songs and remembers the last."""

    last: Played | None = None
    captioned = False
    """Whether captions explain the song. Only the demo's drummer, playing alone, can have them."""

    def play(self, players: Sequence[OpenPlayer], charts: Sequence[Chart]) -> None:
        """Play, show the results, and play again for as long as the players like."""
        while (ending := self.play_once(players, charts)) != Ending.QUIT:
            if ending == Ending.FINISHED and not self._show_results(players):
                return

    def play_once(
        self,
        players: Sequence[OpenPlayer],
        charts: Sequence[Chart],
        *,
        task: Task | None = None,
        plain: bool = False,
        keep_replay: bool = True,
    ) -> Ending:
        """Each player plays their own chart. A replay is kept of an unfinished song too.

        Long notes are the same for both players, and get new lanes unless those are fixed.
        """
        if charts[0].long_notes:
            charts = [with_long_notes(charts[0], random.Random())] * len(players)
        settings = self.settings.changed("game", plain=plain or self.window.blind or None)
        clock = clock_for(charts, settings)
        sides = [one.side(chart, clock, settings, task) for one, chart in zip(players, charts)]
        for one, side in zip(players, sides):
            side.members.append(_SimulationBadge(self, one))
        commentary = None
        # Only the drum game in its usual look has what the captions point at.
        if self.captioned and not settings.game.plain and not charts[0].long_notes:
            from brainsonfire.flows.players._demo_listener import narrate  # needs the EEG libraries

            commentary = narrate(players[0], sides[0])
        play = Playthrough(sides, clock, self.speaker)
        marks = dict.fromkeys(filter(None, [one.recording_mark for one in players]))
        try:
            with self.window.marked_as_recording(" / ".join(marks)):
                if play.chart.long_notes:
                    return LongSongScreen(self.window, play, settings, self.say).run()
                return SongScreen(self.window, play, settings, self.say, commentary).run()
        finally:
            if play.started:
                replay = play.replay()
                path = self._save(replay) if keep_replay else None
                remarks = play.remarks()
                for remark in remarks:
                    self.say(remark)
                self.last = Played(replay, path, [one.finish_song() for one in players], remarks)

    def _save(self, replay: Replay) -> Path | None:
        try:
            return save_replay(replay)
        except BofError as error:
            self.say(f"The replay was not saved. {error}")
            return None

    def _show_results(self, players: Sequence[OpenPlayer]) -> bool:
        """Store the scores and show them. Returns whether the players want the song again."""

        assert self.last
        remarks = self.last.remarks

        def news() -> str:
            return " ".join(filter(None, [*remarks, *(player.news() for player in players)]))

        views, options, shift = [], ["Continue", "Play again"], 0
        for player, replay, decoder in zip(players, self.last.replay.players(), self.last.decoders):
            earned, best = player.source.script is None and replay.is_live, None
            try:
                best = save_score(replay) if earned else None
            except (BofError, OSError) as error:
                self.say(f"The score was not saved. {error}")
            progress = progress_of(replay.player, replay.signals) if replay.is_progress else []
            standing = player.source.about[1:] if replay.banner else ()
            views.append(ResultsView(replay, best, decoder, news, progress, standing))
            shift = centring_shift_ms(replay) if earned and len(players) == 1 else 0
            if self.window.blind:  # the operator's only sight of it
                tally = replay.tally()
                self.say(f"{tally.hits} of {tally.notes} notes were hit. Score: {tally.score}.")
        if shift and not self.window.blind:
            options.append(f"Correct by {shift:+d} ms")
        while (choice := show_ending(self.window, views, options)) in options[2:]:
            self.change("offsets", input_ms=self.settings.offsets.input_ms + shift)
            options.pop()
        return choice == "Play again"
