"""The sections on the mu rhythm: toes against rest, and the ERD detector."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import signal

from brainsonfire.analysis.report._figures import Show
from brainsonfire.analysis.report._html import Html, plus_minus, table, tag
from brainsonfire.analysis.studies import POWER_RATE_HZ, Dips, ErdResult, ErdScore, MelodyResult
from brainsonfire.decoding.signal import FAST_RATE_HZ
from brainsonfire.wording import percent

_CHANCE = 0.5
_CLASSIFIERS = "LDA and SVM are the paper's classifiers, and rhythms is the melody's default."
# The control "does about as well" from this share of the motor strip's lead over chance. It is the
# share at which another region is suspect in the drumming decoder's controls.
_SUSPECT_SHARE = 0.6


def control_note(motor_lead: float, control_lead: float | None) -> str:
    """What the motor strip's figure may be taken to show, given that from the back of the head.

    A lead is a score minus its chance level. The control's is None if it has no electrodes.
    """
    if control_lead is None:
        return (
            "This cap has no working electrode at the back of the head, so nothing shows whether "
            "the motor strip's figure comes from moving or from seeing the cue."
        )
    what = "The control is the same classifier, trained on the back of the head instead."
    if motor_lead <= 0:
        return f"{what} The motor strip does no better than chance, so there is nothing to explain."
    if control_lead >= _SUSPECT_SHARE * motor_lead:
        return (
            f"{what} Here it has at least {_SUSPECT_SHARE:.0%} of the motor strip's lead over "
            "chance, so that lead may come from seeing the cue, or from luck, and not from moving."
        )
    return (
        f"{what} Here it has less than {_SUSPECT_SHARE:.0%} of the motor strip's lead over chance. "
        "That speaks against the cue as the cause, but does not rule out muscles or luck."
    )


def melody_section(melody: MelodyResult, show: Show) -> Iterator[Html]:
    trials = f"{melody.movement_trials} trials of movement and {melody.rest_trials} of rest"
    yield tag("p", f"{trials}. Chance is 50%. {_CLASSIFIERS}")
    variances = ["LDA variance \u00d7 100", "SVM variance \u00d7 100"]
    yield table(
        [
            "Time into the trial",
            "LDA",
            "cubic SVM",
            "rhythms: motor strip",
            "control: back of the head",
            *variances,
        ],
        (
            [
                interval,
                percent(row.lda),
                percent(row.svm),
                percent(row.rhythms),
                None if row.rhythms_control is None else percent(row.rhythms_control),
                f"{100 * row.lda_variance:.2f}",
                f"{100 * row.svm_variance:.2f}",
            ]
            for interval, row in melody.intervals.items()
        ),
    )
    interval, latest = next(iter(melody.intervals.items()))
    control_lead = None if latest.rhythms_control is None else latest.rhythms_control - _CHANCE
    note = control_note(latest.rhythms - _CHANCE, control_lead)
    yield tag("p", f"For {interval}: {note}", class_="note")


def erd_section(erd: ErdResult, show: Show) -> Iterator[Html]:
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
        _erd(erd),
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
