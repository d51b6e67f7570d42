"""The section on continuous play: each recipe's hits, false alarms and timing."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from brainsonfire.analysis.report._figures import FIGURE_COLOURS, Show, panel_row
from brainsonfire.analysis.report._html import Html, plus_minus, table, tag
from brainsonfire.analysis.report._wording import SIGNALS, percent
from brainsonfire.analysis.studies import ContinuousPlay, Findings


def continuous_section(findings: Findings, show: Show) -> Iterator[Html]:
    if not findings.continuous:
        return
    yield tag("h4", "Continuous play")
    yield tag("p", f"A hit is the correct hand within {findings.tolerance_ms:g} ms.")
    header = ["Recipe", "from", "hits", "wrong hand", "false alarms / min"]
    yield table(
        [*header, "timing error, ms", "delay, ms", "bits / min"],
        (
            [
                recipe,
                SIGNALS[play.verdict.signals],
                percent(play.hit_rate),
                percent(play.verdict.wrong_hand_rate),
                f"{play.false_alarms_per_min:.1f}",
                plus_minus(play.timing_error_ms, play.timing_sd_ms, 0),
                play.delay_ms and round(play.delay_ms),
                f"{play.bits_per_min:.1f}",
            ]
            for recipe, play in findings.continuous.items()
        ),
    )
    yield show(
        "play",
        _play(findings.continuous),
        "On unseen stretches, as the threshold falls. The dots are at the false-alarm budget.",
    )


def _play(plays: dict[str, ContinuousPlay]) -> Figure:
    figure, (curves, errors) = panel_row(2)
    for recipe, play in plays.items():
        rates, hits = np.transpose(play.verdict.trade_off or [(0.0, 0.0)])
        curves.plot(rates, 100 * hits, color=FIGURE_COLOURS[recipe], label=recipe)
        curves.plot(
            play.false_alarms_per_min,
            100 * play.hit_rate,
            "o",
            color=FIGURE_COLOURS[recipe],
        )
        errors.hist(play.timing_errors_ms, 15, histtype="step", color=FIGURE_COLOURS[recipe])
    reach = max(20, *(1.5 * play.false_alarms_per_min for play in plays.values()))
    curves.set(xlim=(0, reach), ylim=(0, 100), xlabel="false alarms a minute", ylabel="% hits")
    curves.legend()
    errors.set(xlabel="timing error of the hits, ms", ylabel="hits")
    return figure
