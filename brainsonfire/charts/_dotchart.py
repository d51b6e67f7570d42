"""Clone Hero's notes.chart."""

from brainsonfire.charts import _ini
from brainsonfire.charts._chart import DIFFICULTIES
from brainsonfire.charts._fold import CHART_SNARE, ChartFile, Gem
from brainsonfire.charts._sections import section_name
from brainsonfire.charts._tempo import TempoMap
from brainsonfire.errors import BofError

_PARTS = ("drums", "single", "doubleguitar", "doublerhythm", "doublebass", "keyboard")
# From a note's type to its pad or fret. Type 7 is the open string, which lies below the first
# fret. The types that are not listed only modify another note.
_PADS = {pad: pad for pad in range(6)}
_FRETS = {fret: fret for fret in range(5)} | {7: -1}

_Lines = list[tuple[str, str]]


def read_dotchart(text: str) -> ChartFile:
    """Read the first of `_PARTS` that has notes, at all its difficulties."""
    sections = _ini.sections(text)
    details = _ini.song_details(sections)
    resolution = _ini.number(details, "resolution", 192)
    if resolution < 1:
        raise BofError(f"its Resolution is {resolution:g}")
    sync = sections["synctrack"]
    tempo = TempoMap(
        resolution,
        # B events give the tempo in thousandths of a beat a minute.
        {tick: 60_000 / bpm for tick, (bpm, *_) in _events(sync, "B") if bpm},
        # TS events give the numerator, then the denominator as a power of 2 (by default 2).
        {tick: n[0] * 4 / 2 ** min([*n, 2][1], 6) for tick, n in _events(sync, "TS") if n[0]},
    )
    gems: dict[str, list[Gem]] = {}
    for part in _PARTS:
        pads = _PADS if part == "drums" else _FRETS
        for difficulty in DIFFICULTIES:
            for tick, (kind, *_) in _events(sections[difficulty + part], "N"):
                if kind in pads:
                    gems.setdefault(difficulty, []).append((tempo.seconds(tick), pads[kind]))
        if gems:
            break
    left_drums = CHART_SNARE if part == "drums" else None
    offset = _ini.number(details, "offset", 0)
    named = _named_sections(sections["events"])
    return ChartFile(tempo, gems, left_drums, details=details, delay_seconds=offset, sections=named)


def _named_sections(lines: _Lines) -> dict[int, str]:
    """From lines such as `768 = E "section Verse"`. A faulty line spoils no song."""
    return {
        int(tick): name
        for tick, event in lines
        if tick.isdecimal() and len(tick) < 13 and (name := section_name(event[1:]))
    }


def _events(lines: _Lines, kind: str) -> list[tuple[int, list[int]]]:
    """The tick and the numbers of each line of this kind: `768 = N 1 0` is (768, [1, 0])."""
    events = []
    for tick, event in lines:
        name, *values = event.split("//")[0].upper().split() or [""]
        if name == kind:
            if not values or not all(v.isdecimal() and len(v) < 13 for v in [tick, *values]):
                raise BofError(f"the line '{tick} = {event:.40}' should hold whole numbers")
            events.append((int(tick), [int(value) for value in values]))
    return events
