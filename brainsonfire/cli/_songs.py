"""`bof songs`."""

import random
from pathlib import Path
from typing import Annotated

import typer

from brainsonfire.cli._common import AsJson, Difficulty, report, say, settings_for
from brainsonfire.errors import BofError

_HEADING = f"{'Name for `bof play`':26}{'Title':30}{'Artist':18}Length  Notes (all difficulties)"


def songs(
    path: Annotated[
        str | None,
        typer.Argument(
            metavar="PATH",
            help="A song's name, a chart file, or a folder of songs. Default: all songs in the "
            "menu.",
        ),
    ] = None,
    difficulty: Difficulty = None,
    min_gap: Annotated[
        float,
        typer.Option(
            min=0,
            metavar="SECONDS",
            help="Count only the notes that are left when they must be this far apart, as in "
            "play by EEG.",
        ),
    ] = 0,
    long_notes: Annotated[
        bool,
        typer.Option("--long-notes", help="Count the long notes, as in play by imagery."),
    ] = False,
    as_json: AsJson = False,
) -> None:
    """List the songs, or check your own.

    It names each song that cannot be played, and fails only if none can.
    """
    from brainsonfire.charts import (
        DIFFICULTIES,
        find_songs,
        library,
        load_chart,
        locate_song,
        short_name,
        with_long_notes,
    )

    if difficulty and difficulty.lower() not in DIFFICULTIES:  # said once, and not for each song
        raise BofError(
            f"There is no difficulty '{difficulty}'. Choose from {', '.join(DIFFICULTIES)}."
        )
    folders = settings_for().game.song_folders
    paths: list[Path] = find_songs(locate_song(path, folders)) if path else library(folders)
    listed, lines, problems = [], [], []
    for found in paths:
        try:
            chart = load_chart(found, difficulty).with_gap(min_gap)
        except BofError as error:
            problems.append(str(error))
            continue
        if long_notes:
            chart = with_long_notes(chart, random.Random())
        for remark in chart.remarks:
            say(remark)
        about = ("name", "artist", "difficulty", "difficulties", "seconds", "merged", "thinned")
        notes = [note._asdict() for note in chart.long_notes or chart.notes]
        listed.append(
            {key: getattr(chart, key) for key in about} | {"path": str(found), "notes": notes}
        )
        minutes, seconds = divmod(round(chart.seconds), 60)
        fewer = [
            f"{n} {what}" for n, what in ((chart.merged, "merged"), (chart.thinned, "thinned")) if n
        ]
        kind = chart.difficulty if long_notes else f"{chart.difficulty} notes"
        lines.append(
            f"{short_name(found)[:24]:24}  {chart.name[:28]:28}  {chart.artist[:16]:16}  "
            f"{minutes:3}:{seconds:02}  "
            f"{len(chart.notes):4} {kind}{''.join(f', {f}' for f in fewer)}"
            + ("" if long_notes else f"  ({', '.join(chart.difficulties)})")
        )
    if not listed:
        for problem in problems[:-1]:
            say(problem)
        raise BofError(
            problems[-1] if problems else f"There is no .mid, .chart, .sng or .zip file in {path}."
        )
    report(listed, [_HEADING, *lines, *problems], as_json)
