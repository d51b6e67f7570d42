"""The sections on long notes: the result, progress, the learning curve and the scalp maps."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from brainsonfire.analysis.report._figures import Show, draw_scalp_map, panel_row
from brainsonfire.analysis.report._html import Html, table, tag
from brainsonfire.analysis.report._wording import IMAGERY_CONTROLS, participant_label
from brainsonfire.analysis.studies import MAP_BANDS_HZ, Group, ImageryResult, RhythmMaps, Study
from brainsonfire.events import Lane
from brainsonfire.outcome import share_interval
from brainsonfire.steering import SIGNIFICANCE, Steering
from brainsonfire.wording import SIGNALS, p_value

_PLAYED, _AT_ONCE, _LEARNT = "as played", "starting weights", "after learning"
_COLOURS = {_PLAYED: "#15893f", _AT_ONCE: "#888888", _LEARNT: "#6b3fb8"}
_Series = dict[str, list[Steering | None]]


def imagery_section(found: ImageryResult, show: Show) -> Iterator[Html]:
    rows = {_PLAYED: found.played, _AT_ONCE: found.at_once, _LEARNT: found.learnt}
    rows |= {f"control: {IMAGERY_CONTROLS[name]}": won for name, won in found.controls.items()}
    yield table(
        [f"From {SIGNALS[found.signals]}", "notes won", "95% interval", "against luck"],
        (
            [name, _won(won), _interval(won), p_value(won.p_value)]
            for name, won in rows.items()
            if won
        ),
    )
    yield tag(
        "p",
        f"Chance is 50%, and as in the game a player can steer if p is at most {SIGNIFICANCE:g}. "
        "After learning, each note is decided by a model that had not learnt from it. The first "
        "control takes the starting weights' leans from before the hand was known. A region of the "
        "head is a classifier trained on it alone. The starting weights learnt from "
        "PhysioNet's recordings, so they flatter the people in those.",
        class_="note",
    )
    yield show(
        "imagery-progress",
        _progress(found),
        "The starting weights never change, so a change in their line comes from the player, the "
        "cap or luck. The learning curve tests on the later half of the notes, after learning "
        "from more and more of the earlier half. Bars are 95% intervals, and chance is dotted.",
    )
    if found.maps:
        yield show(
            "imagery-maps",
            _maps(found.maps),
            "Power during the notes against the second before the cue, from all signals, seen from "
            "above. Blue is a fall, which is expected opposite the imagined hand: the last column "
            "is then red on the left and blue on the right.",
        )


def imagery_days_section(group: Group, show: Show) -> Iterator[Html]:
    """Everyone's sessions of long notes by date, with a figure for each who has several."""
    people = [days for days in map(_days, group.people) if days]
    if sum(map(len, people)) < 2:
        return
    yield tag("h2", "Long notes, from day to day" + " (simulated)" * group.simulated)
    yield table(
        ["Notes won", "date", _PLAYED, _AT_ONCE, _LEARNT, "control: before the cue"],
        (
            [
                participant_label(study),
                found.date,
                *map(_won, (found.played, found.at_once, found.learnt)),
                _won(found.controls["before_cue"]),
            ]
            for days in people
            for study, found in days
        ),
    )
    for number, days in enumerate(people, 1):
        if len(days) > 1:
            caption = f"{days[0][0].person_label}. Bars are 95% intervals, and chance is dotted."
            yield show(f"imagery-days-{number}", _over_days(days), caption)


def _days(sessions: Sequence[Study]) -> list[tuple[Study, ImageryResult]]:
    days = [(study, study.imagery) for study in sessions if study.imagery]
    return sorted(days, key=lambda day: day[1].date)


def _won(won: Steering | None) -> str | None:
    return f"{won.won} of {won.notes} ({won.share:.0%})" if won else None


def _interval(won: Steering) -> str | None:
    interval = share_interval(won.won, won.notes)
    return f"{interval.low:.0%} to {interval.high:.0%}" if interval else None


def _draw_shares(axes: Axes, places: Sequence[float], series: _Series) -> None:
    """A line for each series that has any result, with its intervals, side by side."""
    drawn = {name: results for name, results in series.items() if any(results)}
    for number, (name, results) in enumerate(drawn.items()):
        points = [
            (place + 0.06 * (number - (len(drawn) - 1) / 2), won.share, *interval)
            for place, won in zip(places, results)
            if won and (interval := share_interval(won.won, won.notes))
        ]
        at, share, low, high = np.reshape(points, (-1, 4)).T
        errors = 100 * np.array([share - low, high - share])
        axes.errorbar(at, 100 * share, errors, fmt="o-", color=_COLOURS[name], lw=1, label=name)
    axes.axhline(50, color="black", ls=":", lw=0.8)
    axes.set(ylim=(0, 104), ylabel="notes won, %")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if len(drawn) > 1 or _AT_ONCE in drawn:
        axes.legend(loc="lower right", ncols=len(drawn))


def _progress(found: ImageryResult) -> Figure:
    figure, panels = panel_row(2 if found.curve else 1)
    series: _Series = {
        _PLAYED: [block.played for block in found.blocks],
        _AT_ONCE: [block.at_once for block in found.blocks],
    }
    _draw_shares(panels[0], range(1, len(found.blocks) + 1), series)
    panels[0].set(title="Block by block", xlabel="block", xlim=(0.5, len(found.blocks) + 0.5))
    if found.curve:
        learnt = [point.notes_learnt for point in found.curve]
        _draw_shares(panels[1], learnt, {_LEARNT: [point.steering for point in found.curve]})
        panels[1].set(title="Learning curve", xlabel="the player's notes that the model has learnt")
    return figure


def _over_days(days: list[tuple[Study, ImageryResult]]) -> Figure:
    figure, (axes,) = panel_row(1)
    series: _Series = {
        _PLAYED: [found.played for _, found in days],
        _AT_ONCE: [found.at_once for _, found in days],
        _LEARNT: [found.learnt for _, found in days],
    }
    _draw_shares(axes, range(len(days)), series)
    axes.set_xticks(range(len(days)), [f"{found.date}\n{study.session}" for study, found in days])
    axes.set_xlim(-0.5, len(days) - 0.5)
    return figure


def _maps(maps: RhythmMaps) -> Figure:
    figure = Figure((9.5, 5.4), layout="constrained")
    for panels, (band, hands) in zip(figure.subplots(len(maps.decibels), 3), maps.decibels.items()):
        shown = {f"{lane} hand": hands[lane] for lane in Lane}
        shown["left minus right"] = hands[Lane.LEFT] - hands[Lane.RIGHT]
        limit = max(1.0, *(np.abs(values).max() for values in shown.values()))
        low, high = MAP_BANDS_HZ[band]
        for axes, (title, values) in zip(panels, shown.items()):
            image = draw_scalp_map(
                axes, dict(zip(maps.electrodes, values)), "RdBu_r", (-limit, limit)
            )
            axes.set_title(f"{band}, {low} to {high} Hz: {title}")
        figure.colorbar(image, ax=panels, shrink=0.8, label="dB")
    return figure
