"""Which signals the tuned decoder took its evidence from, and what it set aside."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from brainsonfire.analysis.report._figures import Show, draw_head, panel_row
from brainsonfire.analysis.report._html import Html, table, tag
from brainsonfire.analysis.report._wording import SIGNALS, percent
from brainsonfire.analysis.studies import Numbers
from brainsonfire.eeg import flat_positions

_MAPS = {
    "listens_to": ("What the model listens to", "Greens"),
    "artefact_at": ("Where the artefact was", "Oranges"),
}
_MOST_LARGE_DOTS = 70  # more electrodes would overlap


def signals_part(play: Numbers, show: Show) -> Iterator[Html]:
    """`play` holds the tuned decoder's numbers."""
    if play["signals"] == "brain":
        words = "The tuned decoder's figures are from the brain alone: it is held to what the "
        words += "sensorimotor cortex could have produced."
    else:
        words = "The tuned decoder's figures are from all signals: muscles, eyes and movement "
        words += "count as much as the brain."
    yield tag("p", words, " The papers' methods, and the paper recipe, take all signals.")
    if play["set_aside"]:
        yield tag("p", "Found and set aside:")
        yield tag("ul", *(tag("li", artefact) for artefact in play["set_aside"]))
    if play["advice"]:
        yield tag("p", "To do better: ", " ".join(play["advice"]))
    if play["all_signals_hit_rate"] is not None:
        yield table(
            ["Tuned, from", "hits in play"],
            [
                [SIGNALS[play["signals"]], percent(play["hit_rate"])],
                [SIGNALS["all"], percent(play["all_signals_hit_rate"])],
            ],
        )
    if maps := {key: play[key] for key in _MAPS if flat_positions(list(play[key]))}:
        yield show("heads", _heads(maps), "Seen from above. The darker the electrode, the more.")


def _heads(maps: dict[str, dict[str, float]]) -> Figure:
    figure, panels = panel_row(len(maps), 3.2)
    for axes, (key, levels) in zip(panels, maps.items()):
        title, colours = _MAPS[key]
        places = flat_positions(list(levels))
        dots = axes.scatter(
            *zip(*places.values()),
            s=130 if len(places) <= _MOST_LARGE_DOTS else 35,
            c=[levels[name] for name in places],
            cmap=colours,
            vmin=0,
            vmax=1,
            edgecolors="#999",
            linewidths=0.5,
        )
        draw_head(axes, 1.4)
        axes.set_title(title)
        figure.colorbar(dots, ax=axes, shrink=0.7)
    return figure
