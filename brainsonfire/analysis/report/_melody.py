"""Vamvakousis and Ramirez: the mu rhythm."""

from collections.abc import Iterator

from brainsonfire.analysis.report._figures import Show
from brainsonfire.analysis.report._html import Html, table, tag
from brainsonfire.analysis.report._wording import percent
from brainsonfire.analysis.studies import Findings


def melody_section(findings: Findings, show: Show) -> Iterator[Html]:
    if not (melody := findings.melody):
        return
    yield tag("h4", "Mu rhythm (Vamvakousis and Ramirez)")
    trials = f"{melody.movement_trials} trials of movement and {melody.rest_trials} of rest"
    yield tag("p", f"{trials}. Chance is 50%.")
    variances = ["LDA variance \u00d7 100", "SVM variance \u00d7 100"]
    controlled = any(row.rhythms_control is not None for row in melody.intervals.values())
    yield table(
        [
            "Time into the trial",
            "LDA",
            "cubic SVM",
            "rhythms",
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
    yield tag("p", control_note(controlled), class_="note")


def control_note(controlled: bool) -> str:
    """What the `rhythms` classifier's figure may be taken to show."""
    if not controlled:
        return (
            "This cap has no electrode at the back of the head, so nothing shows whether the motor "
            "strip's figure comes from moving or from seeing the cue."
        )
    return (
        "The control is the motor strip's classifier, trained on the back of the head instead. If "
        "it does about as well, the motor strip's figure may come from seeing the cue."
    )
