"""The section "Is it the brain?": the artefact controls and the activation patterns."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from brainsonfire._base import Floats
from brainsonfire.analysis.report._figures import Show, draw_scalp_map, panel_row
from brainsonfire.analysis.report._html import Html, table, tag
from brainsonfire.analysis.report._signals import signals_part
from brainsonfire.analysis.studies import Controls
from brainsonfire.eeg import flat_positions
from brainsonfire.wording import percent


def controls_section(controls: Controls, show: Show) -> Iterator[Html]:
    yield from (tag("p", warning, class_="warning") for warning in controls.warnings)
    yield from signals_part(controls.verdict, controls.verdict.hit_rate, show)
    if controls.verdict.signals == "brain":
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
    if controls.patterns and len(flat_positions(controls.channels)) > 3:
        yield show(
            "patterns",
            _patterns(controls.patterns, controls.channels),
            "What goes with each stage's output in the tuned decoder. Brain signals centre on"
            " the motor strip, eyes on the forehead, muscles on the rim.",
        )


def _patterns(patterns: dict[str, Floats], channels: list[str]) -> Figure:
    figure, panels = panel_row(len(patterns), 3.2)
    for axes, (name, pattern) in zip(panels, patterns.items()):
        reach = np.abs(pattern).max() or 1.0
        image = draw_scalp_map(axes, dict(zip(channels, pattern)), "RdBu_r", (-reach, reach))
        axes.set_title(name)
        figure.colorbar(image, ax=axes, shrink=0.7, label="\u00b5V")
    return figure
