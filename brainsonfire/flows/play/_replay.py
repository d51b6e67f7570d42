"""Watching an earlier play."""

from dataclasses import replace
from pathlib import Path

from brainsonfire._base import Say
from brainsonfire.charts import (
    Chart,
    Note,
    Section,
    chart_of_cues,
    from_section,
    load_chart,
    with_these_long_notes,
)
from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, InputKind
from brainsonfire.flows.players import Game, OpenPlayer, Played, Player
from brainsonfire.game import Replay, newest_replay
from brainsonfire.inputs import ScriptedInput
from brainsonfire.steering import Lean, LongNote
from brainsonfire.ui.screens import Ending, ResultsView, show_ending


def watch_replay(file: Path | None, settings: Settings, headless: bool, say: Say) -> Played:
    """Show a replay, by default the newest. With `headless` it is only read and scored again."""
    file = file or newest_replay()
    stored = Replay.read(file)
    if headless:
        return Played(stored, file)
    settings = settings.changed("game", hit_window_ms=stored.hit_window_ms)
    settings = settings.changed("offsets", input_ms=0)  # it is in the stored times already
    players = [_scripted_player(own, settings) for own in stored.players()]
    charts = [
        replace(_chart_as_played(own, say), practice_from=own.practice_from)
        for own in stored.players()
    ]
    with Game(settings, headless, say, any(player.simulated for player in players)) as game:
        game.window.badge = game.window.badge or "REPLAY"
        while (ending := game.play_once(players, charts, keep_replay=False)) == Ending.RESTART:
            pass
        if ending == Ending.FINISHED:
            show_ending(game.window, list(map(ResultsView, stored.players())), ["Close"])
    return Played(stored, file)


def _scripted_player(stored: Replay, settings: Settings) -> OpenPlayer:
    hits = (Hit(*hit) for hit in stored.hits)
    leans = (Lean(*lean) for lean in stored.leans)
    return OpenPlayer(
        Player(input=InputKind.AUTO, settings=settings),
        ScriptedInput(hits, stored.input, stored.assisted, stored.signals, leans, stored.banner),
        name=stored.player,
        simulated=stored.simulated,
    )


def _chart_as_played(stored: Replay, say: Say) -> Chart:
    if stored.long_notes:
        return _long_notes_as_played(stored, say)
    notes = tuple(sorted(Note(*note) for note in stored.notes))
    try:
        chart = load_chart(stored.song_path, stored.difficulty)
        if stored.practice_from is not None:  # the computer's earlier calls were left out too
            chart = from_section(chart, Section(stored.practice_from, ""))
        return replace(chart, notes=notes)
    except BofError:
        say(f"{stored.song_path} is no longer there, so the replay has only its drums.")
        return Chart(name=stored.song, difficulty=stored.difficulty, notes=notes)


def _long_notes_as_played(stored: Replay, say: Say) -> Chart:
    notes = [LongNote(*note) for note in stored.long_notes]
    try:
        if stored.song_path:  # a recording's cues have none
            return with_these_long_notes(load_chart(stored.song_path), notes)
    except BofError:
        say(f"{stored.song_path} is no longer there, so the replay has other music.")
    return chart_of_cues(stored.song, notes)
