"""The section "Is it the brain?": the artefact controls and the activation patterns."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure
from scipy.interpolate import RBFInterpolator

from brainsonfire._base import Floats
from brainsonfire.analysis.report._figures import Show, draw_head, panel_row
from brainsonfire.analysis.report._html import Html, table, tag
from brainsonfire.analysis.report._signals import signals_part
from brainsonfire.analysis.report._wording import percent
from brainsonfire.analysis.studies import Findings
from brainsonfire.eeg import flat_positions


def controls_section(findings: Findings, show: Show) -> Iterator[Html]:
    if not (controls := findings.controls):
        return
    yield tag("h4", "Is it the brain?")
    yield from (tag("p", warning, class_="warning") for warning in controls.warnings)
    tuned = findings.continuous["tuned"]
    yield from signals_part(tuned.verdict, tuned.hit_rate, show)
    if tuned.verdict.signals == "brain":
        yield tag(
            "p",
            "The regions below tell what the recording holds, not what the decoder uses: "
            "each has a classifier of its own, which takes all signals there.",
        )
    yield table(
        ["From this alone", "left / right", "movement / rest"],
        (
            [
                source,
                percent(stages["hand"].mean) if "hand" in stages else None,
                percent(stages["movement"].mean),
            ]
            for source, stages in controls.accuracies.items()
        ),
    )
    channels = findings.potentials.channels if findings.potentials else []
    if controls.patterns and len(flat_positions(channels)) > 3:
        yield show(
            "patterns",
            _patterns(controls.patterns, channels),
            "What goes with each stage's output in the tuned decoder. Brain signals centre on"
            " the motor strip, eyes on the forehead, muscles on the rim.",
        )


def _patterns(patterns: dict[str, Floats], channels: list[str]) -> Figure:
    figure, panels = panel_row(len(patterns), 3.2)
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
        draw_head(axes, 1.3)
        axes.set_title(name)
        figure.colorbar(image, ax=axes, shrink=0.7, label="\u00b5V")
    return figure
