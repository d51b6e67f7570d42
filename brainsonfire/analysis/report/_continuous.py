"""The section on continuous play: each recipe's hits, false alarms and timing."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from brainsonfire.analysis.report._figures import FIGURE_COLOURS, Show, panel_row
from brainsonfire.analysis.report._html import Html, plus_minus, share_cell, table, tag
from brainsonfire.analysis.studies import Play, Plays
from brainsonfire.wording import SIGNALS, percent


def continuous_section(plays: Plays, show: Show) -> Iterator[Html]:
    yield tag(
        "p",
        f"A hit is the correct hand within {plays.tolerance_ms:g} ms. "
        "Brackets hold 95% confidence intervals.",
    )
    lines = []
    for recipe in plays.by_recipe:
        rows = {row.measure: row for row in plays.rows() if row.method.endswith(recipe)}
        of = {measure: row.value for measure, row in rows.items()}
        lines.append(
            [
                recipe,
                SIGNALS[of["signals"]],
                share_cell(rows["hit_rate"]),
                percent(of["wrong_hand_rate"]),
                f"{of['false_alarms_per_min']:.1f}",
                plus_minus(of["timing_error_ms"], of["timing_sd_ms"], 0),
                of["delay_ms"] and round(of["delay_ms"]),
                f"{of['bits_per_min']:.1f}",
            ]
        )
    header = ["Recipe", "from", "hits", "wrong hand", "false alarms / min"]
    yield table([*header, "timing error, ms", "delay, ms", "bits / min"], lines)
    yield show(
        "play",
        _play(plays.by_recipe),
        "On unseen stretches, as the threshold falls. The dots are at the false-alarm budget.",
    )


def _play(plays: dict[str, Play]) -> Figure:
    figure, (curves, errors) = panel_row(2)
    for recipe, play in plays.items():
        rates, hits = np.transpose(play.verdict.trade_off or [(0.0, 0.0)])
        curves.plot(rates, 100 * hits, color=FIGURE_COLOURS[recipe], label=recipe)
        curves.plot(
            play.outcome.false_alarms_per_min,
            100 * play.outcome.hit_rate,
            "o",
            color=FIGURE_COLOURS[recipe],
        )
        errors.hist(play.timing_errors_ms, 15, histtype="step", color=FIGURE_COLOURS[recipe])
    reach = max(20, *(1.5 * play.outcome.false_alarms_per_min for play in plays.values()))
    curves.set(xlim=(0, reach), ylim=(0, 100), xlabel="false alarms a minute", ylabel="% hits")
    curves.legend()
    errors.set(xlabel="timing error of the hits, ms", ylabel="hits")
    return figure
