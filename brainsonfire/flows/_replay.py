"""Watching an earlier play."""

from dataclasses import replace
from pathlib import Path

from brainsonfire._base import Say
from brainsonfire.charts import Chart, Note, load_chart
from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.events import Hit
from brainsonfire.flows._game import Game, Played
from brainsonfire.game import Replay, newest_replay
from brainsonfire.inputs import ScriptedInput
from brainsonfire.ui import Entrant
from brainsonfire.ui.screens import ResultsView, show_ending


def watch_replay(file: Path | None, settings: Settings, headless: bool, say: Say) -> Played:
    """By default the newest. With `headless` it is only read, and so scored again."""
    file = file or newest_replay()
    stored = Replay.read(file)
    if headless:
        return Played(stored, file)
    settings = settings.changed("game", hit_window_ms=stored.hit_window_ms)
    settings = settings.changed("offsets", input_ms=0)  # it is in the stored times already
    entrants = [_entrant(player, say) for player in stored.players()]
    with Game(settings, headless, say, any(e.simulated for e in entrants)) as game:
        game.window.badge = game.window.badge or "REPLAY"
        while (ending := game.play_once(entrants, keep=False)) == "restart":
            pass
        if ending == "finished":
            show_ending(game.window, list(map(ResultsView, stored.players())), ["Close"])
    return Played(stored, file)


def _entrant(stored: Replay, say: Say) -> Entrant:
    notes = tuple(sorted(Note(*note) for note in stored.notes))
    try:
        chart = replace(load_chart(stored.song_path, stored.difficulty), notes=notes)
    except BofError:
        say(f"{stored.song_path} is no longer there, so the replay has only its drums.")
        chart = Chart(name=stored.song, difficulty=stored.difficulty, notes=notes)
    hits = (Hit(*hit) for hit in stored.hits)
    source = ScriptedInput(hits, stored.input, stored.assisted, stored.signals)
    return Entrant(chart, source, player=stored.player, simulated=stored.simulated)
