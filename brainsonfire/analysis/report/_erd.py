"""Sobajic and Savic: the ERD detector."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure
from scipy import signal

from brainsonfire.analysis.report._figures import Show
from brainsonfire.analysis.report._html import Html, plus_minus, table, tag
from brainsonfire.analysis.report._melody import control_note
from brainsonfire.analysis.report._wording import percent
from brainsonfire.analysis.studies import POWER_RATE_HZ, ErdResult, ErdScore, Findings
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
    yield tag("p", control_note(erd.control is not None), class_="note")
    yield show(
        "erd",
        _erd(findings.erd),
        "The paper's detector on an unseen stretch. Grey is movement; dotted green is a detected "
        "start, and red its end.",
    )


def _cells(score: ErdScore) -> list[str | None]:
    return [
        f"{score.true_positives} of {score.movements} ({percent(score.true_positive_rate)})",
        percent(score.chance_rate),
        str(score.false_positives),
        plus_minus(score.start_error_s, score.start_error_sd_s, 1),
        plus_minus(score.end_error_s, score.end_error_sd_s, 1),
    ]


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
