"""A song's sections, from any of which it can be started for practice."""

import re
from dataclasses import replace

from brainsonfire.charts._chart import Chart, Section
from brainsonfire.errors import BofError

_BARS_IN_A_STRETCH = 8  # the usual length of a verse or a chorus
_SLACK_SECONDS = 1e-3  # a note on a section's first beat belongs to it, whatever the rounding
_LONGEST_NAME = 40
_EVENT = re.compile(r'["\[\s]*(?:section[ _]|prc_)(.*?)["\]\s]*', re.IGNORECASE)


def section_name(event: str) -> str:
    """The name in a chart's text event, such as `[section verse_1]`. Empty for other events."""
    named = _EVENT.fullmatch(event[: 5 * _LONGEST_NAME])
    words = "".join(c if c.isprintable() and c != "_" else " " for c in named[1]) if named else ""
    name = " ".join(words.split())[:_LONGEST_NAME]
    return name[:1].upper() + name[1:]


def sections_of(chart: Chart) -> list[Section]:
    """The chart's named sections, or else stretches of eight bars, up to its last note."""
    last_note = chart.notes[-1].time + _SLACK_SECONDS
    if named := [section for section in chart.sections if section.time <= last_note]:
        return named
    bar_lines = [beat.time for beat in chart.beats if beat.starts_bar and beat.time <= last_note]
    return [
        Section(bar_lines[bar], f"Bar {bar + 1}")
        for bar in range(0, len(bar_lines), _BARS_IN_A_STRETCH)
    ]


def find_section(chart: Chart, wanted: str) -> Section:
    """The first section of this name, or else the one of this number, counted from 1."""
    sections = sections_of(chart)
    plain = " ".join(wanted.replace("_", " ").split()).casefold()
    by_name = [section for section in sections if section.name.casefold() == plain]
    by_number = [section for number, section in enumerate(sections, 1) if str(number) == plain]
    if found := by_name + by_number:
        return found[0]
    listed = ", ".join(f"{number} ({name})" for number, (_, name) in enumerate(sections, 1))
    raise BofError(f"{chart.name} has no section '{wanted}'. Give a number or a name: {listed}.")


def from_section(chart: Chart, section: Section) -> Chart:
    """The chart for practice: without the notes before this section. Times stay as they are."""
    earliest = section.time - _SLACK_SECONDS
    skipped = sum(note.time < earliest for note in chart.notes)
    if skipped == len(chart.notes):
        raise BofError(
            f"{chart.name} ({chart.difficulty}) has no notes from '{section.name}' on. "
            "Choose an earlier section."
        )
    if chart.long_notes:  # their number stays even, so that each hand gets half
        skipped -= skipped % 2
    return replace(
        chart,
        notes=chart.notes[skipped:],
        long_notes=chart.long_notes[skipped:],
        calls=tuple(call for call in chart.calls if call.time >= earliest),
        practice_from=section.time,
    )
