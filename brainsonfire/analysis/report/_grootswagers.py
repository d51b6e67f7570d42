"""Grootswagers (2011): the five methods, and the EMG."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from brainsonfire._base import Floats
from brainsonfire.analysis.report._figures import FIGURE_COLOURS, Show, draw_cross, panel_row
from brainsonfire.analysis.report._html import Html
from brainsonfire.analysis.studies import EMG_TIMES, Comparison, Emg

_CLASSES = ["left", "right", "rest"]


def grootswagers_section(comparison: Comparison, show: Show) -> Iterator[Html]:
    yield show(
        "methods",
        _methods(comparison),
        "Accuracy with its standard error over the same ten folds. Below, rows are the truth and "
        "columns the decisions.",
    )


def emg_section(emg: Emg, show: Show) -> Iterator[Html]:
    yield show("emg", _emg(emg.envelopes), "The mean EMG envelope.")


def _methods(comparison: Comparison) -> Figure:
    figure = Figure((9.5, 4.8), layout="constrained")
    halves: Any = figure.subfigures(2, height_ratios=(1.3, 1))
    top, bottom = halves
    bars, boxes = top.subplots(1, 2, width_ratios=(2, 1))
    accuracies = list(comparison.accuracies.values())
    errors = [100 * accuracy.standard_error for accuracy in accuracies]
    bars.bar(
        list(comparison.stages),
        [100 * a.mean for a in accuracies],
        0.6,
        yerr=errors,
        color="#a58bd6",
        capsize=3,
    )
    bars.axhline(100 * accuracies[0].chance, color="black", ls="--", lw=0.8)
    bars.set(ylim=(0, 100), ylabel="% correct (dashed: chance)")
    values = [comparison.universum_values[comparison.labels == label] for label in range(3)]
    boxes.boxplot(values, showfliers=False, medianprops={"color": "#6b3fb8"})
    boxes.set_xticks([1, 2, 3], _CLASSES)
    boxes.axhline(0, color="#bbb", lw=0.6)
    boxes.set_title("Universum decision values")
    for axes, name in zip(bottom.subplots(1, len(accuracies), sharey=True), comparison.stages):
        counts = comparison.confusion(name)
        shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
        axes.imshow(shares, "Purples", vmin=0, vmax=1)
        for (row, column), count in np.ndenumerate(counts):
            axes.text(
                column,
                row,
                count,
                ha="center",
                va="center",
                color="white" if shares[row, column] > 0.6 else "black",
            )
        axes.set(
            xticks=range(3), xticklabels=_CLASSES, yticks=range(3), yticklabels=_CLASSES, title=name
        )
    return figure


def _emg(emg: dict[tuple[str, str], Floats]) -> Figure:
    hands = list(dict.fromkeys(hand for hand, _ in emg))
    figure, panels = panel_row(len(hands), 2.2, sharey=True)
    for (hand, arm), level in emg.items():
        axes = panels[hands.index(hand)]
        axes.plot(1000 * EMG_TIMES, level, color=FIGURE_COLOURS[arm], label=f"{arm} arm")
        axes.set(title=f"{hand}-hand trials", xlabel="ms from the movement")
        draw_cross(axes)
    panels[0].set_ylabel("\u00b5V")
    panels[0].legend()
    return figure
