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
    yield table(
        ["Time into the trial", "LDA", "cubic SVM", *variances],
        (
            [
                interval,
                percent(row.lda),
                percent(row.svm),
                f"{100 * row.lda_variance:.2f}",
                f"{100 * row.svm_variance:.2f}",
            ]
            for interval, row in melody.intervals.items()
        ),
    )
