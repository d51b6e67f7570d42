"""Versteeg (2010): the potentials."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from brainsonfire._base import Floats
from brainsonfire.analysis.report._figures import (
    FIGURE_COLOURS,
    Show,
    draw_cross,
    draw_head,
    panel_row,
)
from brainsonfire.analysis.report._html import Html, tag, with_error
from brainsonfire.analysis.studies import LRP_SECONDS, TIMES, Potentials
from brainsonfire.eeg import flat_positions
from brainsonfire.wording import p_value

_MS = 1000 * TIMES


def versteeg_section(potentials: Potentials, show: Show) -> Iterator[Html]:
    if hands := potentials.left_right:
        accuracy = with_error(hands.mean, hands.standard_error)
        words = f"Left against right, with that paper's preprocessing: {accuracy}."
        if potentials.lrp:
            test = potentials.lrp.test()
            words += f" The LRP is {test.microvolts:.2f} \u00b5V ({p_value(test.p)})."
        yield tag("p", words)
    yield show(
        "erp",
        _erp(potentials),
        "Averages for each hand. The LRP has its 95% confidence band; the grey stretch is tested.",
    )
    if len(flat_positions(potentials.channels)) > 3:
        yield show(
            "scalp",
            _scalp(potentials),
            "The same averages, -750 to 250 ms, from above with the nose up. Orange is the "
            "left hand.",
        )
    if potentials.auc is not None:
        yield show(
            "auc",
            _auc(potentials.auc, potentials.channels),
            "How well each electrode (left to right) and moment tells the hands apart. White "
            "is not at all; red is higher for the right hand.",
        )


def _erp(potentials: Potentials) -> Figure:
    shown = [
        name for name in ("C3", "Cz", "C4") if name in potentials.channels
    ] or potentials.channels[:3]
    figure, panels = panel_row(len(shown) + bool(potentials.lrp), sharey=True)
    for axes, name in zip(panels, shown):
        for hand, erp in potentials.erps.items():
            axes.plot(
                _MS,
                erp[:, potentials.channels.index(name)],
                color=FIGURE_COLOURS[hand],
                label=f"{hand} hand",
            )
        axes.set_title(name)
    if lrp := potentials.lrp:
        panels[-1].axvspan(*(1000 * edge for edge in LRP_SECONDS), color="#f1f1f1")
        panels[-1].fill_between(
            _MS, lrp.wave - lrp.band, lrp.wave + lrp.band, color="#6b3fb8", alpha=0.25, lw=0
        )
        panels[-1].plot(_MS, lrp.wave, color="#6b3fb8")
        panels[-1].set_title("LRP")
    for axes in panels:
        draw_cross(axes)
        axes.set_xlabel("ms from the movement")
    panels[0].set_ylabel("\u00b5V")
    panels[0].legend()
    return figure


def _scalp(potentials: Potentials) -> Figure:
    figure, (axes,) = panel_row(1, 7)
    places = flat_positions(potentials.channels)
    reach = max(float(np.abs(erp).max()) for erp in potentials.erps.values()) or 1.0
    for name, (x, y) in places.items():
        across = x + 0.17 * (TIMES + 0.25)
        axes.plot([x + 0.17 * 0.25] * 2, [y - 0.05, y + 0.05], color="#ccc", lw=0.5)
        for hand, erp in potentials.erps.items():
            values = erp[:, potentials.channels.index(name)]
            axes.plot(across, y + 0.11 * values / reach, color=FIGURE_COLOURS[hand], lw=0.9)
        axes.text(x - 0.085, y + 0.03, name, fontsize=6.5, color="#555")
    radius = max(1.0, *(np.hypot(*at) for at in places.values())) + 0.12
    draw_head(axes, radius)
    axes.plot([-radius] * 2, [-radius, 0.11 - radius], color="black")
    axes.text(0.04 - radius, 0.03 - radius, f"{reach:.1f} \u00b5V")
    return figure


def _auc(auc: Floats, channels: list[str]) -> Figure:
    figure, (axes,) = panel_row(1, 3.4)
    places = flat_positions(channels)
    order = sorted(range(len(channels)), key=lambda index: places.get(channels[index], (0, 0)))
    extent = -0.5, len(order) - 0.5, _MS[0] - 16, _MS[-1] + 16
    image = axes.imshow(
        auc[:, order], "RdBu_r", vmin=0.2, vmax=0.8, aspect="auto", origin="lower", extent=extent
    )
    axes.set_xticks(
        range(len(order)), [channels[index][:12] for index in order], rotation=90, fontsize=7
    )
    axes.axhline(0, color="black", lw=0.6)
    axes.set_ylabel("ms from the movement")
    figure.colorbar(image, label="AUC")
    return figure
