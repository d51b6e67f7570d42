"""The report's figures."""

from __future__ import annotations

import io
from collections.abc import Iterator
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from scipy import signal
from scipy.interpolate import RBFInterpolator

from brainsonfire._arrays import Floats
from brainsonfire.analysis._continuous import Play
from brainsonfire.analysis._erd import POWER_RATE_HZ, ErdResult
from brainsonfire.analysis._grootswagers import EMG_TIMES, Comparison
from brainsonfire.analysis._study import Findings
from brainsonfire.analysis._versteeg import LRP_SECONDS, TIMES, Potentials
from brainsonfire.decoding._resample import FAST_RATE_HZ
from brainsonfire.eeg._head import flat_positions

_COLOURS = {"left": "#d9640f", "right": "#1479c4", "paper": "#888888", "tuned": "#6b3fb8"}
_CLASSES = ["left", "right", "rest"]
_MS = 1000 * TIMES
_STYLE: Any = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "bof",
    "font.sans-serif": ["Helvetica", "Arial", "DejaVu Sans"],
    "text.parse_math": False,  # a channel's name is text, whatever is in it
}


def draw_figures(findings: Findings) -> dict[str, bytes]:
    """SVG, by name."""
    drawn = {}
    with matplotlib.rc_context(_STYLE):
        for name, figure in _figures(findings):
            content = io.BytesIO()
            figure.savefig(content, format="svg", metadata={"Date": None, "Creator": None})
            drawn[name] = content.getvalue()
    return drawn


def _figures(findings: Findings) -> Iterator[tuple[str, Figure]]:
    if potentials := findings.potentials:
        yield "erp", _erp(potentials)
        if len(flat_positions(potentials.channels)) > 3:
            yield "scalp", _scalp(potentials)
            if findings.controls and findings.controls.patterns:
                yield "patterns", _patterns(findings.controls.patterns, potentials.channels)
        if potentials.auc is not None:
            yield "auc", _auc(potentials.auc, potentials.channels)
    if findings.comparison:
        yield "methods", _methods(findings.comparison)
    if findings.emg:
        yield "emg", _emg(findings.emg)
    if findings.play:
        yield "play", _play(findings.play)
    if findings.erd:
        yield "erd", _erd(findings.erd)


def _row(count: int, height: float = 2.6, **options: Any) -> tuple[Figure, Any]:
    figure = Figure((9.5, height), layout="constrained")
    return figure, figure.subplots(1, count, squeeze=False, **options)[0]


def _cross(axes: Any) -> None:
    axes.axhline(0, color="#bbb", lw=0.6)
    axes.axvline(0, color="#bbb", lw=0.6)


def _erp(potentials: Potentials) -> Figure:
    shown = [
        name for name in ("C3", "Cz", "C4") if name in potentials.channels
    ] or potentials.channels[:3]
    figure, panels = _row(len(shown) + bool(potentials.lrp), sharey=True)
    for axes, name in zip(panels, shown):
        for hand, erp in potentials.erps.items():
            axes.plot(
                _MS,
                erp[:, potentials.channels.index(name)],
                color=_COLOURS[hand],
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
        _cross(axes)
        axes.set_xlabel("ms from the movement")
    panels[0].set_ylabel("\u00b5V")
    panels[0].legend()
    return figure


def _head(axes: Any, radius: float) -> None:
    axes.add_patch(Circle((0, 0), radius, fill=False, color="#999"))
    axes.plot([-0.1, 0, 0.1], np.array([0, 0.11, 0]) + radius, color="#999", lw=1)
    axes.set(xlim=(-radius - 0.05, radius + 0.05), ylim=(-radius - 0.05, radius + 0.15), aspect=1)
    axes.axis("off")


def _scalp(potentials: Potentials) -> Figure:
    figure, (axes,) = _row(1, 7)
    places = flat_positions(potentials.channels)
    reach = max(float(np.abs(erp).max()) for erp in potentials.erps.values()) or 1.0
    for name, (x, y) in places.items():
        across = x + 0.17 * (TIMES + 0.25)
        axes.plot([x + 0.17 * 0.25] * 2, [y - 0.05, y + 0.05], color="#ccc", lw=0.5)
        for hand, erp in potentials.erps.items():
            values = erp[:, potentials.channels.index(name)]
            axes.plot(across, y + 0.11 * values / reach, color=_COLOURS[hand], lw=0.9)
        axes.text(x - 0.085, y + 0.03, name, fontsize=6.5, color="#555")
    radius = max(1.0, *(np.hypot(*at) for at in places.values())) + 0.12
    _head(axes, radius)
    axes.plot([-radius] * 2, [-radius, 0.11 - radius], color="black")
    axes.text(0.04 - radius, 0.03 - radius, f"{reach:.1f} \u00b5V")
    return figure


def _patterns(patterns: dict[str, Floats], channels: list[str]) -> Figure:
    figure, panels = _row(len(patterns), 3.2)
    places = flat_positions(channels)
    at, grid = np.array(list(places.values())), np.mgrid[-1.3:1.3:90j, -1.3:1.3:90j]
    points = grid.reshape(2, -1).T
    outside = np.min(np.linalg.norm(points[:, None] - at, axis=2), axis=1) > 0.33
    for axes, (name, pattern) in zip(panels, patterns.items()):
        values = pattern[[channels.index(channel) for channel in places]]
        field = RBFInterpolator(at, values, kernel="linear", degree=0, smoothing=1e-6)(points)
        reach = np.abs(values).max() or 1.0
        picture = np.where(outside | (np.hypot(*points.T) > 1.3), np.nan, field).reshape(90, 90).T
        image = axes.imshow(
            picture,
            "RdBu_r",
            vmin=-reach,
            vmax=reach,
            origin="lower",
            extent=(-1.3, 1.3) * 2,
            interpolation="bilinear",
        )
        axes.plot(*at.T, "k.", ms=2)
        _head(axes, 1.3)
        axes.set_title(name)
        figure.colorbar(image, ax=axes, shrink=0.7, label="\u00b5V")
    return figure


def _auc(auc: Floats, channels: list[str]) -> Figure:
    figure, (axes,) = _row(1, 3.4)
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


def _methods(comparison: Comparison) -> Figure:
    figure = Figure((9.5, 4.8), layout="constrained")
    halves: Any = figure.subfigures(2, height_ratios=(1.3, 1))
    top, bottom = halves
    bars, boxes = top.subplots(1, 2, width_ratios=(2, 1))
    accuracies = [comparison.accuracy(name) for name in comparison.stages]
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
    bars.set(ylim=(0, 100), ylabel="% right (dashed: chance)")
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
    figure, panels = _row(len(hands), 2.2, sharey=True)
    for (hand, arm), level in emg.items():
        axes = panels[hands.index(hand)]
        axes.plot(1000 * EMG_TIMES, level, color=_COLOURS[arm], label=f"{arm} arm")
        axes.set(title=f"{hand}-hand trials", xlabel="ms from the movement")
        _cross(axes)
    panels[0].set_ylabel("\u00b5V")
    panels[0].legend()
    return figure


def _play(plays: dict[str, Play]) -> Figure:
    figure, (curves, errors) = _row(2)
    for recipe, play in plays.items():
        rates, hits = np.transpose(play.curve)
        curves.plot(rates, 100 * hits, color=_COLOURS[recipe], label=recipe)
        curves.plot(
            play.numbers["false_alarms_per_min"],
            100 * play.numbers["hit_rate"],
            "o",
            color=_COLOURS[recipe],
        )
        errors.hist(play.errors_ms, 15, histtype="step", color=_COLOURS[recipe])
    reach = max(20, *(1.5 * play.numbers["false_alarms_per_min"] for play in plays.values()))
    curves.set(xlim=(0, reach), ylim=(0, 100), xlabel="false alarms a minute", ylabel="% hits")
    curves.legend()
    errors.set(xlabel="timing error of the hits, ms", ylabel="hits")
    return figure


def _erd(result: ErdResult) -> Figure:
    piece, parameters, detected = result.example
    figure = Figure((9.5, 4.2), layout="constrained")
    trace, spectrum = figure.subplots(2, sharex=True)
    power = piece.powers[parameters.band]
    trace.plot(np.arange(len(power)) / POWER_RATE_HZ, power, color="black", lw=0.9)
    trace.axhline(parameters.upper, color="#6b3fb8", lw=0.8, label="upper threshold")
    trace.axhline(parameters.lower, color="#d9640f", lw=0.8, label="lower threshold")
    for span in piece.movements:
        trace.axvspan(*span, color="#e4e4e4")
    for start, stop in detected:
        trace.axvline(start, color="#15893f", ls=":")
        trace.axvline(stop, color="#c62828", lw=0.9)
    trace.set(
        ylabel=f"{parameters.band} power, \u00b5V\u00b2",
        ylim=(0, np.percentile(power, 99) * 1.1 + 1e-9),
    )
    trace.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 0.98))
    hertz, times, density = signal.spectrogram(piece.bipolar, FAST_RATE_HZ, "hann", 128, 112, 256)
    shown = (hertz >= 4) & (hertz <= 30)
    decibels = 10 * np.log10(density[shown] + 1e-12)
    low, high = np.percentile(decibels, (20, 99.8))
    spectrum.imshow(
        decibels,
        "magma",
        vmin=low,
        vmax=high,
        aspect="auto",
        origin="lower",
        extent=(times[0], times[-1], 4, 30),
    )
    spectrum.set(xlim=(0, min(piece.seconds, 60)), xlabel="seconds", ylabel="C3 \u2212 C4, Hz")
    return figure
