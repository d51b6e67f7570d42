"""The report as one HTML page: the verdicts, an overview, and each study's section."""

import io
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from matplotlib.figure import Figure

from brainsonfire._base import counted
from brainsonfire.analysis.report._continuous import continuous_section
from brainsonfire.analysis.report._controls import controls_section
from brainsonfire.analysis.report._figures import Show, as_svg
from brainsonfire.analysis.report._grootswagers import emg_section, grootswagers_section
from brainsonfire.analysis.report._group import group_section
from brainsonfire.analysis.report._group_figures import group_figures_section
from brainsonfire.analysis.report._html import Html, picture, plain_cell, table, tag
from brainsonfire.analysis.report._imagery import imagery_days_section, imagery_section
from brainsonfire.analysis.report._labels import labels_section
from brainsonfire.analysis.report._live import live_section
from brainsonfire.analysis.report._methods import methods_section
from brainsonfire.analysis.report._overview import live_totals_section, overview_section
from brainsonfire.analysis.report._rhythms import erd_section, melody_section
from brainsonfire.analysis.report._versteeg import versteeg_section
from brainsonfire.analysis.report._wording import (
    TITLES,
    findings_in_words,
    participant_label,
    warnings_in_words,
)
from brainsonfire.analysis.studies import (
    Comparison,
    Controls,
    Emg,
    ErdResult,
    Findings,
    ImageryResult,
    LiveTotals,
    MelodyResult,
    Plays,
    Potentials,
    Study,
    groups_of,
)

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1d1b2a; max-width: 960px;
  margin: 2em auto; padding: 0 1em }
h2 { margin-top: 2em; border-bottom: 2px solid #6b3fb8 } h3 { margin: 2em 0 0; font-size: 1.3em }
h4 { margin: 1.6em 0 .4em; color: #6b3fb8 } img { width: 100% } figure { margin: 1em 0 }
figcaption, .note { color: #5c5970; font-size: .88em } div.table { overflow-x: auto }
table { border-collapse: collapse; margin: .8em 0; font-size: .9em }
th, td { padding: .3em .7em; border-bottom: 1px solid #ddd; text-align: right }
th:first-child, td:first-child { text-align: left }
.verdict { background: #f4f0fb; padding: .4em 1.2em; border-radius: 8px; margin: 1em 0 }
.warning { background: #fff3d6; border-left: 4px solid #e0a100; padding: .5em 1em }
"""
_SECTIONS: dict[type, Callable[[Any, Show], Iterator[Html]]] = {
    LiveTotals: live_totals_section,
    ImageryResult: imagery_section,
    Potentials: versteeg_section,
    Comparison: grootswagers_section,
    Plays: continuous_section,
    Controls: controls_section,
    ErdResult: erd_section,
    MelodyResult: melody_section,
    Emg: emg_section,
}
"""How each type of result is shown. Any other type gets a plain table of its rows."""
_CREDITS = (
    "After Versteeg (2010) and Grootswagers (2011), Radboud University Nijmegen; "
    "\u0160obaji\u0107 and Savi\u0107; and Vamvakousis and Ramirez."
)


def render_page(
    studies: list[Study], step: Callable[[str], None]
) -> tuple[bytes, dict[str, bytes]]:
    """The page in UTF-8, and its figures as SVG by name."""
    figures: dict[str, bytes] = {}

    def show(prefix: str, simulated: bool, name: str, figure: Figure, caption: str) -> Html:
        figures[f"{prefix}-{name}"] = svg = as_svg(figure, simulated)
        return picture(svg, caption)

    plain = {
        title
        for study in studies
        for found in study.conditions.values()
        for title, result in found.results.items()
        if type(result) not in _SECTIONS
    }
    body = [tag("h1", "Brains on Fire report")]
    groups = groups_of(studies)
    shows = [
        partial(show, "simulated-group" if g.simulated else "group", g.simulated) for g in groups
    ]
    body += [part for pair in zip(groups, shows) for part in group_section(*pair)]
    body += [part for study in studies for part in live_section(study)]
    body += [part for study in studies for part in _verdict(study)]
    body += [part for group in groups for part in overview_section(group, plain)]
    body += [part for group in groups for part in labels_section(group)]
    body += [part for pair in zip(groups, shows) for part in group_figures_section(*pair)]
    body += [part for pair in zip(groups, shows) for part in imagery_days_section(*pair)]
    for number, study in enumerate(studies, 1):
        body.append(tag("h2", participant_label(study)))
        for condition, found in study.conditions.items():
            body.append(tag("h3", f"{TITLES[condition]}: {counted(found.movements, 'movement')}"))
            body += [tag("p", reason, class_="note") for reason in found.skipped]
            step(f"{condition}: drawing")
            body += _sections(found, partial(show, f"{number}-{condition}", study.simulated))
    body += methods_section(studies)
    head = tag("meta", charset="utf-8"), tag("meta", name="viewport", content="width=device-width")
    page = tag("head", *head, tag("title", "Brains on Fire report"), tag("style", Html(_STYLE)))
    body.append(tag("p", _CREDITS, class_="note"))
    body[:0] = Html('<!doctype html><html lang="en">'), page, Html("<body>")
    body.append(Html("</body>\n</html>\n"))
    return _drained(body), figures


def _drained(pieces: list[Html]) -> bytes:
    """Join the pieces, dropping each once it is written, so that a long page is held only once."""
    content = io.BytesIO()
    pieces.reverse()
    while pieces:
        content.write(pieces.pop().encode(errors="replace"))
    return content.getvalue()


def _sections(found: Findings, show: Show) -> Iterator[Html]:
    for title, result in found.results.items():
        yield tag("h4", title)
        if section := _SECTIONS.get(type(result)):
            yield from section(result, show)
        else:
            rows = result.rows()
            yield table(
                ["Method", "measure", "value"],
                ([row.method, row.measure, plain_cell(row)] for row in rows),
            )


def _verdict(study: Study) -> Iterator[Html]:
    yield tag(
        "div",
        tag("h4", f"Verdict: {participant_label(study)}"),
        *(tag("p", line) for line in findings_in_words(study)),
        *(tag("p", warning, class_="warning") for warning in warnings_in_words(study)),
        class_="verdict",
    )
    yield from (tag("p", remark, class_="note") for remark in study.remarks)
