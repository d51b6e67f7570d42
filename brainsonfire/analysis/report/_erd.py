"""Sobajic and Savic: the ERD detector."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import signal

from brainsonfire.analysis.report._cue_control import control_note
from brainsonfire.analysis.report._figures import Show
from brainsonfire.analysis.report._html import Html, plus_minus, table, tag
from brainsonfire.analysis.report._wording import percent
from brainsonfire.analysis.studies import POWER_RATE_HZ, Dips, ErdResult, ErdScore, Findings
from brainsonfire.decoding.signal import FAST_RATE_HZ


def erd_section(findings: Findings, show: Show) -> Iterator[Html]:
    if not findings.erd:
        return
    erd = findings.erd
    yield tag("h4", "ERD detector (\u0160obaji\u0107 and Savi\u0107)")
    scores = {
        "the paper's: C3 \u2212 C4": erd.score,
        "tuned: motor strip": erd.tuned,
        "control: back of the head": erd.control,
    }
    header = [f"Against {erd.score.reference}", "true positives", "by chance", "false positives"]
    yield table(
        [*header, "start early by, s", "end late by, s"],
        [[name, *_cells(score)] for name, score in scores.items() if score],
    )
    note = control_note(_lead(erd.tuned), _lead(erd.control) if erd.control else None)
    yield tag("p", note, class_="note")
    yield show(
        "erd",
        _erd(findings.erd),
        "The tuned detector (top) and the paper's (middle) on the same unseen stretch. Grey is "
        "movement; dotted green is a detected start, and red its end.",
    )


def _lead(score: ErdScore) -> float:
    return score.true_positive_rate - score.chance_rate


def _cells(score: ErdScore) -> list[str | None]:
    return [
        f"{score.true_positives} of {score.movements} ({percent(score.true_positive_rate)})",
        percent(score.chance_rate),
        str(score.false_positives),
        plus_minus(score.start_error_s, score.start_error_sd_s, 1),
        plus_minus(score.end_error_s, score.end_error_sd_s, 1),
    ]


def _draw_dips(axes: Axes, dips: Dips, movements: list[tuple[float, float]]) -> None:
    axes.plot(np.arange(len(dips.trace)) / POWER_RATE_HZ, dips.trace, color="black", lw=0.9)
    axes.axhline(dips.parameters.upper, color="#6b3fb8", lw=0.8, label="upper threshold")
    axes.axhline(dips.parameters.lower, color="#d9640f", lw=0.8, label="lower threshold")
    for span in movements:
        axes.axvspan(*span, color="#e4e4e4")
    for start, stop in dips.detected:
        axes.axvline(start, color="#15893f", ls=":")
        axes.axvline(stop, color="#c62828", lw=0.9)


def _erd(result: ErdResult) -> Figure:
    piece, paper, tuned = result.example
    figure = Figure((9.5, 6), layout="constrained")
    odds, power, spectrum = figure.subplots(3, sharex=True)
    _draw_dips(odds, tuned, piece.movements)
    odds.set(ylabel="log-odds of rest,\nless their drift")
    odds.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 0.98))
    _draw_dips(power, paper, piece.movements)
    power.set(
        ylabel=f"{paper.parameters.band} power, \u00b5V\u00b2",
        ylim=(0, np.percentile(paper.trace, 99) * 1.1 + 1e-9),
    )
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
