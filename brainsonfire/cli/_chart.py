"""`bof chart`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire.cli._common import AsJson, progress_bar, report


def chart(
    audio: Annotated[
        Path,
        typer.Argument(metavar="AUDIO", help="An MP3, OGG, Opus, FLAC or WAV file of music."),
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The song folder to make, which must be new or empty. Default: one in your "
            "library, which the menu shows.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Make a song from a music file of your own.

    It finds the beat and writes an ordinary song folder with four difficulties, which any chart
    editor can refine. Your file is not changed.
    """
    from brainsonfire._base import command_line
    from brainsonfire.charts import DIFFICULTIES, chart_audio, chart_into_library, load_chart

    with progress_bar("Charting") as progress:
        if out:
            chart_audio(audio, out, progress)
        folder = out or chart_into_library(audio, progress)
    song = load_chart(folder)
    levels = [level for level in DIFFICULTIES if level in song.difficulties]
    counts = {level: len(load_chart(folder, level).notes) for level in levels}
    lines = [
        f"{song.name}{f' by {song.artist}' if song.artist else ''} is in {folder}.",
        f"Notes: {', '.join(f'{count} {level}' for level, count in counts.items())}.",
        f"Play it with: {command_line('bof', 'play', folder)}",
    ]
    result = {"path": str(folder), "name": song.name, "artist": song.artist, "notes": counts}
    report(result, lines, as_json)
