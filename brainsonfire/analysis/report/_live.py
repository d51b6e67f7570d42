"""Play by EEG: the experiment's answer, and each song."""

from collections.abc import Iterator

from brainsonfire._base import SIMULATED_NOTE
from brainsonfire.analysis.report._html import Html, table, tag
from brainsonfire.analysis.report._online_wording import basis_in_words, song_remarks
from brainsonfire.analysis.report._wording import TITLES, online_in_words, participant_label
from brainsonfire.analysis.studies import LiveSong, Study
from brainsonfire.decoding.classifiers import SIGNIFICANCE
from brainsonfire.outcome import Interval, share_interval
from brainsonfire.wording import percent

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


def live_section(study: Study) -> Iterator[Html]:
    if not study.live:
        return
    yield tag("h2", f"Play by EEG: {participant_label(study)}")
    if (answer := study.online) and answer.conditions:
        yield table(
            ["Played by", "strokes", "decoded", "notes", "notes hit"],
            (
                [
                    TITLES[name],
                    totals.strokes,
                    _share(totals.hits, totals.strokes),
                    totals.notes,
                    _share(totals.notes_hit, totals.notes),
                ]
                for name, totals in answer.conditions.items()
            ),
        )
        if words := online_in_words(answer):
            yield tag("div", *(tag("p", line) for line in words), class_="verdict")
    if answer:
        yield tag("ul", *(tag("li", line) for line in basis_in_words(answer)), class_="note")
    if any(song.setup.outside for song in study.live):
        yield tag(
            "p",
            "The game cannot check what an outside decoder listens to, or what it learned from. "
            "Its songs count as using all signals, and do not show brain control.",
            class_="warning",
        )
    if any(song.setup.signals == "all" and not song.setup.outside for song in study.live):
        yield tag(
            "p",
            'The songs marked "all signals" were played by a model for which muscles and movement '
            "count too. Their figures, and totals that include them, do not show brain control.",
            class_="warning",
        )
    if study.simulated:
        yield tag("p", SIMULATED_NOTE, class_="warning")
    yield table(["Song", *_COLUMNS], map(_row, study.live))
    for song in study.live:
        yield from (tag("p", remark, class_="warning") for remark in song_remarks(song))
    yield tag(
        "p",
        "Brackets hold 95% confidence intervals. Chance is what the same decisions hit when each "
        "stays on its stroke and the strokes' hands are shifted along the song, since a song gives "
        "its timing away; * is above it at p < 0.01. "
        "Where the strokes are not known, only the notes are counted.",
        class_="note",
    )


def _with_interval(
    value: float | None, interval: Interval | None, form: str, scale: float = 1
) -> str | None:
    if value is None:
        return None
    dash = "\u2013\N{WORD JOINER}"  # no line ends inside an interval
    edges = dash.join(format(scale * edge, form) for edge in interval or ())
    return format(scale * value, form) + (f" [{edges}]" if edges else "")


def _share(count: int, total: int) -> str | None:
    if not total:
        return None
    return _with_interval(count / total, share_interval(count, total), ".0%")


def _row(song: LiveSong) -> list[object]:
    how = TITLES[song.condition].lower() + (", assisted" if song.setup.assisted else "")
    how += f", by {song.played_by}" if song.setup.outside else ""
    how += f", labelled {song.label}" if song.label else ""
    how += ", all signals" if song.setup.signals == "all" else ""
    how += ", threshold moved" if song.threshold_moves else ""
    title, notes_hit = f"{song.block}: {song.song} ({how})", _share(song.notes_hit, song.notes)
    if not (outcome := song.outcome):
        return [title, *(None for _ in _COLUMNS[:-1]), notes_hit]
    chance, hits = song.chance, _share(outcome.hits, outcome.movements)
    above_chance = chance and chance.p < SIGNIFICANCE
    return [
        title,
        outcome.movements,
        f"{hits}\N{NO-BREAK SPACE}*" if above_chance else hits,
        percent(chance.hit_rate) if chance else None,
        percent(song.setup.predicted.get("hit_rate")) if outcome.movements else None,
        outcome.wrong_hand,
        _with_interval(outcome.false_alarms_per_min, outcome.false_alarms_interval, ".1f"),
        _with_interval(outcome.delay, outcome.delay_interval, ".0f", 1000),
        notes_hit,
    ]
