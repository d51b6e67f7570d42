"""`bof replay`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from brainsonfire.cli._common import AsJson, Headless, say, settings_for
from brainsonfire.cli._play import report_replay
from brainsonfire.errors import BofError
from brainsonfire.events import Hit


def replay(
    file: Annotated[Path | None, typer.Argument(help="Default: the newest replay.")] = None,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Watch an earlier play. With --headless, only score it again."""
    from brainsonfire.charts import Chart, Note, load_chart
    from brainsonfire.game._replay import Replay
    from brainsonfire.inputs._simple import ScriptedInput
    from brainsonfire.ui._records import newest_replay
    from brainsonfire.ui._results_screen import show_results
    from brainsonfire.ui._stage import Stage

    file = file or newest_replay()
    stored = Replay.read(file)
    if not headless:
        notes = tuple(sorted(Note(*note) for note in stored.notes))
        try:
            chart = replace(load_chart(stored.song_path, stored.difficulty), notes=notes)
        except BofError:
            say(f"{stored.song_path} is no longer there, so the replay has only its drums.")
            chart = Chart(name=stored.song, difficulty=stored.difficulty, notes=notes)
        settings = settings_for().changed("game", hit_window_ms=stored.hit_window_ms)
        settings = settings.changed("offsets", input_ms=0)  # it is in the stored times already
        source = ScriptedInput((Hit(*hit) for hit in stored.hits), stored.input, stored.assisted)
        with Stage(settings, headless, say, stored.simulated) as stage:
            stage.window.badge = stage.window.badge or "REPLAY"
            while (ending := stage.perform(chart, source, keep=False)) == "restart":
                pass
            if ending == "finished":
                show_results(stage.window, stored, None, ["Close"])
    report_replay(stored, file, as_json)
