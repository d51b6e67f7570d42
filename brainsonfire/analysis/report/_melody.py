"""Vamvakousis and Ramirez: the mu rhythm."""

from collections.abc import Iterator

from brainsonfire.analysis.report._cue_control import control_note
from brainsonfire.analysis.report._figures import Show
from brainsonfire.analysis.report._html import Html, table, tag
from brainsonfire.analysis.report._wording import percent
from brainsonfire.analysis.studies import Findings

_CHANCE = 0.5
_CLASSIFIERS = "LDA and SVM are the paper's classifiers, and rhythms is the melody's default."


def melody_section(findings: Findings, show: Show) -> Iterator[Html]:
    if not (melody := findings.melody):
        return
    yield tag("h4", "Mu rhythm (Vamvakousis and Ramirez)")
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
