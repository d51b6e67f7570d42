"""Which signals the tuned decoder took its evidence from, and what it set aside."""

from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.figure import Figure

from brainsonfire.analysis.report._figures import Show, draw_scalp_map, panel_row
from brainsonfire.analysis.report._html import Html, table, tag
from brainsonfire.eeg import flat_positions
from brainsonfire.verdict import Verdict
from brainsonfire.wording import SIGNALS, percent


class _Head(NamedTuple):
    """One map of the scalp."""

    title: str
    colour_map: str
    levels: dict[str, float]
    """By electrode, from 0 to 1."""


def signals_part(verdict: Verdict, hit_rate: float, show: Show) -> Iterator[Html]:
    """`verdict` and `hit_rate` are the tuned decoder's."""
    if verdict.signals == "brain":
        words = "The tuned decoder's figures are from the brain alone: it is held to what the "
        words += "sensorimotor cortex could have produced."
    else:
        words = "The tuned decoder's figures are from all signals: muscles, eyes and movement "
        words += "count as much as the brain."
    yield tag("p", words, " The papers' methods, and the paper recipe, take all signals.")
    if verdict.set_aside:
        yield tag("p", "Found and set aside:")
        yield tag("ul", *(tag("li", artefact) for artefact in verdict.set_aside))
    if verdict.advice:
        yield tag("p", "To do better: ", " ".join(verdict.advice))
    if verdict.all_signals_hit_rate is not None:
        yield table(
            ["Tuned, from", "hits in play"],
            [
                [SIGNALS[verdict.signals], percent(hit_rate)],
                [SIGNALS["all"], percent(verdict.all_signals_hit_rate)],
            ],
        )
    heads = [
        _Head("What the model listens to", "Greens", verdict.listens_to),
        _Head("Where the artefact was", "Oranges", verdict.artefact_at),
    ]
    if heads := [head for head in heads if flat_positions(list(head.levels))]:
        yield show("heads", _heads(heads), "Seen from above. The darker, the more.")


def _heads(heads: list[_Head]) -> Figure:
    figure, panels = panel_row(len(heads), 3.2)
    for axes, (title, colours, levels) in zip(panels, heads):
        image = draw_scalp_map(axes, levels, colours, (0, 1))
        axes.set_title(title)
        figure.colorbar(image, ax=axes, shrink=0.7)
    return figure
