"""Play by EEG: the experiment's answer, and each song."""

from collections.abc import Iterator

from brainsonfire._base import SIMULATED_NOTE
from brainsonfire.analysis.report._html import Html, table, tag
from brainsonfire.analysis.report._wording import (
    TITLES,
    online_in_words,
    participant_label,
    percent,
)
from brainsonfire.analysis.studies import Numbers, share_interval
from brainsonfire.decoding.classifiers import SIGNIFICANCE

_COLUMNS = [
    "strokes",
    "hits",
    "by chance",
    "predicted",
    "wrong hand",
    "false alarms / min",
    "delay, ms",
    "notes hit",
]


def live_section(own: Numbers) -> Iterator[Html]:
    if not own["live"]:
        return
    yield tag("h2", f"Play by EEG: {participant_label(own)}")
    if answer := own["online"]:
        yield table(
            ["Played by", "strokes", "decoded", "notes", "notes hit"],
            (
                [
                    TITLES[name],
                    of["strokes"],
                    _share(of["hits"], of["strokes"]),
                    of["notes"],
                    _share(of["notes_hit"], of["notes"]),
                ]
                for name, of in answer["conditions"].items()
            ),
        )
        if words := online_in_words(answer):
            yield tag("div", *(tag("p", line) for line in words), class_="verdict")
    if any(song["signals"] == "all" for song in own["live"]):
        yield tag(
            "p",
            'The songs marked "all signals" were played by a model for which muscles and movement '
            "count too. Their figures, and totals that include them, do not show brain control.",
            class_="warning",
        )
    if own["simulated"]:
        yield tag("p", SIMULATED_NOTE, class_="warning")
    yield table(["Song", *_COLUMNS], map(_row, own["live"]))
    yield tag(
        "p",
        "Brackets hold 95% confidence intervals. Chance is what the same decisions hit when moved "
        "on by whole strokes, which keeps them in the song's rhythm; * is above it at p < 0.01. "
        "Where the strokes are not known, only the notes are counted.",
        class_="note",
    )


def _between(
    value: float | None, interval: list[float] | None, form: str, scale: float = 1
) -> str | None:
    if value is None:
        return None
    dash = "\u2013\N{WORD JOINER}"  # no line ends inside an interval
    edges = dash.join(format(scale * edge, form) for edge in interval or [])
    return format(scale * value, form) + (f" [{edges}]" if edges else "")


def _share(count: int | None, total: int | None) -> str | None:
    if count is None or not total:
        return None
    return _between(count / total, share_interval(count, total), ".0%")


def _row(song: Numbers) -> list[object]:
    how = TITLES[song["condition"]].lower() + (", assisted" if song["assisted"] else "")
    how += ", all signals" if song["signals"] == "all" else ""
    above = song.get("p") is not None and song["p"] < SIGNIFICANCE
    hits = _share(song["hits"], song["strokes"])
    return [
        f"{song['song']} ({how})",
        song["strokes"],
        f"{hits}\N{NO-BREAK SPACE}*" if above else hits,
        percent(song.get("chance_rate")),
        percent(song["predicted"].get("hit_rate")) if song["strokes"] else None,
        song["wrong_hand"],
        _between(song["false_alarms_per_min"], song.get("false_alarms_interval"), ".1f"),
        _between(song["delay"], song.get("delay_interval"), ".0f", 1000),
        _share(song["notes_hit"], song["notes"]),
    ]
