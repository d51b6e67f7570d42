"""A group's figures for a paper: one set for the conditions, and one for the labels.

A person's sessions are averaged first, so every mean and interval is across people. All caps and
rates have been brought to the same times by then, and electrodes are matched by name.
"""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from brainsonfire._base import Floats
from brainsonfire.analysis.report._figures import Show, draw_cross, draw_scalp_map
from brainsonfire.analysis.report._html import Html, tag
from brainsonfire.analysis.report._wording import part_title
from brainsonfire.analysis.studies import (
    LRP_SECONDS,
    MAP_BANDS_HZ,
    MEASURES,
    POWER_WINDOWS,
    TIMES,
    BandPower,
    Findings,
    Group,
    Measure,
    Part,
    Potentials,
    PowerCourse,
    labelled_parts,
    mean_of,
    student_margin,
)
from brainsonfire.eeg import flat_positions
from brainsonfire.events import Lane
from brainsonfire.sessions import CONDITIONS

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"
_BANDS = "Bands are Student's 95% intervals across people, and n counts the people."
_SIDES = {"opposite": "opposite the hand", "same": "on the hand's side"}
_DOTS = "One dot a person. Black is the mean, with Student's 95% interval across people."
_DOTS_A_ROW = 2  # panels, so that hits stand beside their false alarms
_HITS_AND_FALSE_ALARMS = ".hit_rate", ".false_alarms_per_min"

_Wave = Callable[[Findings], Floats | None]
_Map = Callable[[Findings], dict[str, float]]


class Series(NamedTuple):
    """A condition or a label, as it is drawn."""

    part: Part
    name: str
    colour: str
    people: list[list[Findings]]
    """For each person, from each of their sessions that has the part."""

    def waves(self, wave: _Wave) -> Floats:
        """As (people, times), of those who have it."""
        each = [[w for found in own if (w := wave(found)) is not None] for own in self.people]
        return np.array([np.mean(own, axis=0) for own in each if own])

    def mean_map(self, values: _Map) -> dict[str, float]:
        """At the electrodes that most of the people have, so that a rare cap adds no blotches."""
        people = [
            own for sessions in self.people if (own := _mean_map(list(map(values, sessions))))
        ]
        mean = _mean_map(people)
        placed = flat_positions(list(mean))
        return {n: mean[n] for n in placed if 2 * sum(n in own for own in people) > len(people)}


def _mean_map(maps: Sequence[dict[str, float]]) -> dict[str, float]:
    names = dict.fromkeys(name for one in maps for name in one)
    return {name: float(np.mean([one[name] for one in maps if name in one])) for name in names}


def series_of(group: Group, parts: Sequence[Part]) -> list[Series]:
    one_condition = len({part.condition for part in parts}) == 1
    return [
        Series(
            part,
            _printable(part.label if part.label and one_condition else part_title(part)),
            colour,
            [[study.parts[part] for study in own if part in study.parts] for own in group.people],
        )
        for part, colour in zip(parts, cycle(_COLOURS))
    ]


def _printable(name: str) -> str:
    """An SVG file cannot hold control characters."""
    return "".join(letter if letter.isprintable() else " " for letter in name)


def group_figures_section(group: Group, show: Show) -> Iterator[Html]:
    """One person gets the labels' figures only. Files are never named after a label."""
    recorded = {name for study in group.sessions for name in study.conditions}
    conditions = [Part(name) for name in CONDITIONS if name in recorded and group.people[1:]]
    for kind, parts in ("labels", labelled_parts(group.people)), ("conditions", conditions):
        shown = [
            show(f"{kind}-{name}", figure, caption)
            for name, figure, caption in _figures(group, series_of(group, parts))
            if figure
        ]
        if shown:
            yield tag("h2", f"Figures of the {kind}" + " (simulated)" * group.simulated)
            yield from shown


def _figures(group: Group, series: list[Series]) -> Iterator[tuple[str, Figure | None, str]]:
    """Each one's name, the figure unless nobody has its data, and its caption."""
    if not series:
        return
    hits = [measure for measure in MEASURES if measure.key.endswith(_HITS_AND_FALSE_ALARMS)]
    others = [measure for measure in MEASURES if measure not in hits]
    yield "hits", _dots(group, series, hits), f"{_DOTS} Offline figures are the tuned recipe's."
    yield "measures", _dots(group, series, others), _DOTS
    erps = [
        [(f"{name}, {lane} hand", partial(_erp, lane, name)) for name in ("C3", "Cz", "C4")]
        for lane in Lane
    ]
    ms, xlabel = 1000 * TIMES, "ms from the stroke"
    yield "erp", _waves(series, erps, ms, xlabel, "\u00b5V"), f"The grand average. {_BANDS}"
    tested = 1000 * LRP_SECONDS[0], 1000 * LRP_SECONDS[1]
    yield (
        "lrp",
        _waves(
            series, [[("Lateralised readiness potential", _lrp)]], ms, xlabel, "\u00b5V", tested
        ),
        f"The lateralised readiness potential, of which the grey stretch is tested. {_BANDS}",
    )
    for event, window in POWER_WINDOWS.items():
        powers = [
            [
                (f"{band}, {low} to {high} Hz, {words}", partial(_power, event, band, side))
                for side, words in _SIDES.items()
            ]
            for band, (low, high) in MAP_BANDS_HZ.items()
        ]
        yield (
            f"power-{event}",
            _waves(series, powers, window.times, f"s from the {event}", "dB", window.active),
            f"Mu and beta power at C3 and C4, against that from {window.baseline[0]:g} to "
            f"{window.baseline[1]:g} s. The maps show the grey stretch. {_BANDS}",
        )
        columns: dict[tuple[str, str], Callable[..., dict[str, float]]] = {
            (band, "dB"): partial(_power_map, event, band) for band in MAP_BANDS_HZ
        }
        potential = ""
        if event == "stroke":
            columns = {("potential", "\u00b5V"): _potential_map, **columns}
            potential = f"the potential from {tested[0]:g} to {tested[1]:g} ms, and "
        yield (
            f"maps-{event}",
            _maps(series, columns),
            f"Means over people, seen from above: {potential}power from {window.active[0]:g} to "
            f"{window.active[1]:g} s from the {event}. Only electrodes that more than half of the "
            "people have are used.",
        )


def _erp(lane: Lane, electrode: str, found: Findings) -> Floats | None:
    potentials = found.result(Potentials)
    if not (potentials and lane in potentials.erps and electrode in potentials.channels):
        return None
    wave = potentials.erps[lane][:, potentials.channels.index(electrode)]
    return wave if wave.any() else None  # a dead electrode must not pull the mean to zero


def _lrp(found: Findings) -> Floats | None:
    return found.lrp.wave if found.lrp else None


def _course(event: str, found: Findings) -> PowerCourse | None:
    return power.courses.get(event) if (power := found.result(BandPower)) else None


def _power(event: str, band: str, side: str, found: Findings) -> Floats | None:
    return course.of_side(band, side) if (course := _course(event, found)) else None


def _power_map(event: str, band: str, lane: Lane, found: Findings) -> dict[str, float]:
    return course.map(band, lane) if (course := _course(event, found)) else {}


def _potential_map(lane: Lane, found: Findings) -> dict[str, float]:
    potentials, tested = (
        found.result(Potentials),
        (LRP_SECONDS[0] <= TIMES) & (LRP_SECONDS[1] >= TIMES),
    )
    waves = {name: _erp(lane, name, found) for name in (potentials.channels if potentials else [])}
    return {name: float(wave[tested].mean()) for name, wave in waves.items() if wave is not None}


def _waves(
    series: list[Series],
    panels: Sequence[Sequence[tuple[str, _Wave]]],
    times: Floats,
    xlabel: str,
    unit: str,
    shaded: tuple[float, float] | None = None,
) -> Figure | None:
    """`panels` has a title and a wave for each row and column."""
    flat = [panel for row in panels for panel in row]
    waves = [[one.waves(wave) for one in series] for _, wave in flat]
    if not any(len(people) for of_panel in waves for people in of_panel):
        return None
    figure = Figure((9.5, 1.4 + 2.1 * len(panels)), layout="constrained")
    grid = figure.subplots(len(panels), len(panels[0]), squeeze=False, sharex=True, sharey=True)
    for axes, (title, _), of_panel in zip(grid.flat, flat, waves):
        if shaded:
            axes.axvspan(*shaded, color="#f1f1f1")
        draw_cross(axes)
        axes.set_title(title)
        axes.margins(x=0)
        for one, people in zip(series, of_panel):
            if len(people):
                axes.plot(times, mean := people.mean(axis=0), color=one.colour)
            if len(people) > 1:
                margin = student_margin(people)
                axes.fill_between(
                    times, mean - margin, mean + margin, color=one.colour, alpha=0.2, lw=0
                )
    for axes in grid[-1]:
        axes.set_xlabel(xlabel)
    for axes in grid[:, 0]:
        axes.set_ylabel(unit)
    _legend(figure, series, [[len(people) for people in of_series] for of_series in zip(*waves)])
    return figure


def _legend(figure: Figure, series: list[Series], counts: list[list[int]]) -> None:
    """`counts` has each series' number of people in each panel."""
    drawn = [(one, sorted(set(own) - {0})) for one, own in zip(series, counts) if any(own)]
    lines = [Line2D([], [], color=one.colour) for one, _ in drawn]
    legend = figure.legend(lines, ["-"] * len(lines), loc="outside upper center", ncols=3)
    # Set afterwards, as Matplotlib would leave out a name that starts with an underscore.
    for text, (one, own) in zip(legend.get_texts(), drawn):
        people = f"{own[0]} to {own[-1]}" if own[1:] else own[0]
        text.set_text(f"{textwrap.fill(one.name, 36)} (n = {people})")


def _maps(
    series: list[Series], columns: dict[tuple[str, str], Callable[..., dict[str, float]]]
) -> Figure | None:
    """A row for each series. `columns` gives, by title and unit, one hand's map of a session."""
    rows = [
        (one, [[one.mean_map(partial(of, lane)) for lane in Lane] for of in columns.values()])
        for one in series
    ]
    if not (rows := [(one, maps) for one, maps in rows if any(map(any, maps))]):
        return None
    side = 9.0 / (2 * len(columns))
    figure = Figure((9.5, 1.5 + 1.1 * side * len(rows)), layout="constrained")
    grid = figure.subplots(len(rows), 2 * len(columns), squeeze=False)
    for number, (title, unit) in enumerate(columns):
        panels = grid[:, 2 * number : 2 * number + 2]
        maps = [of_hand for _, of_row in rows for of_hand in of_row[number]]
        reach = max((abs(value) for one in maps for value in one.values()), default=0) or 1.0
        image = None
        for axes, values in zip(panels.flat, maps):
            if values:
                image = draw_scalp_map(axes, values, "RdBu_r", (-reach, reach), dot_size=50)
            else:
                axes.set(xticks=[], yticks=[], frame_on=False)
        for axes, lane in zip(panels[0], Lane):
            axes.set_title(f"{title}, {lane} hand", fontsize=9)
        if image is not None:
            figure.colorbar(image, ax=panels, location="bottom", shrink=0.8, label=unit)
    for axes, (one, _) in zip(grid[:, 0], rows):
        axes.set_ylabel(textwrap.fill(one.name, 18))
    return figure


def person_values(group: Group, part: Part, key: str) -> Floats:
    """Each person's mean over their sessions, or NaN if they lack the measure."""
    each = [
        [
            mean_of(row.value)
            for study in own
            for row in study.rows
            if row.value is not None and row.key == key and row.part == part
        ]
        for own in group.people
    ]
    return np.array([np.mean(own) if own else np.nan for own in each])


def _dots(group: Group, series: list[Series], measures: list[Measure]) -> Figure | None:
    panels = []
    for measure in measures:
        values = np.array([person_values(group, one.part, measure.key) for one in series])
        if (known := ~np.isnan(values).all(axis=1)).any():
            panels.append((measure, [one for one, has in zip(series, known) if has], values[known]))
    if not panels:
        return None
    rows, columns = -(-len(panels) // _DOTS_A_ROW), min(len(panels), _DOTS_A_ROW)
    figure = Figure((9.5, 0.3 + 2.7 * rows), layout="constrained")
    grid: Any = figure.subplots(rows, columns, squeeze=False).ravel()
    for axes, (measure, shown, values) in zip(grid, panels):
        _draw_dots(axes, shown, 100 * values if measure.total else values)
        axes.set_ylabel(textwrap.fill("% of " * bool(measure.total) + measure.title, 30))
        if measure.total:
            axes.set_ylim(-3, 103)
        elif "false_alarms" in measure.key:
            top = max(1.0, axes.get_ylim()[1])
            axes.set_ylim(-0.03 * top, top)
    for axes in grid[len(panels) :]:
        axes.set_axis_off()
    return figure


def _draw_dots(axes: Axes, series: list[Series], values: Floats) -> None:
    """`values` is (series, people)."""
    places = np.arange(len(series))[:, None] + np.linspace(-0.2, 0.05, values.shape[1])
    axes.plot(places, values, color="#d5d5d5", lw=0.6)
    for number, (one, own) in enumerate(zip(series, values)):
        axes.plot(places[number], own, "o", ms=4, color=one.colour)
        if len(known := own[~np.isnan(own)]) > 1:
            margin = student_margin(known)
            axes.errorbar(number + 0.2, known.mean(), margin, fmt="s", ms=4, color="black", lw=1)
    width = max(8, 40 // len(series))  # letters that fit below one series
    axes.set_xticks(range(len(series)), [textwrap.fill(one.name, width) for one in series], size=8)
    axes.set_xlim(-0.6, len(series) - 0.4)
