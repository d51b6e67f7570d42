"""The overview: for each condition, a table with a row for each session and for their average."""

from collections.abc import Iterator

from brainsonfire.analysis.report._group import copies_in_words
from brainsonfire.analysis.report._html import Html, table, tag, with_error
from brainsonfire.analysis.report._wording import TITLES, participant_label, percent
from brainsonfire.analysis.studies import Estimate, Group, MuAccuracy, Study, Summary, summarise

_Rows = list[tuple[str, Summary]]


def overview_section(group: Group) -> Iterator[Html]:
    averages = summarise(group)
    if not group.copies and all(_has_only_long_notes(study) for study in group.sessions):
        return  # they have a section of their own
    yield tag("h2", "Overview of the simulated participants" if group.simulated else "Overview")
    yield from (tag("p", line, class_="warning") for line in copies_in_words(group))
    for condition, average in averages.items():
        rows = [
            (participant_label(study), Summary.of(study.conditions[condition]))
            for study in group.sessions
            if condition in study.conditions
        ]
        if len(group.sessions) > 1:
            theirs = (
                [Summary.of(s.conditions[condition]) for s in own if condition in s.conditions]
                for own in group.people
            )
            # A cap without motor electrodes gives no figures for toe trials.
            people = sum(any(average.continuous or s.mu_intervals for s in own) for own in theirs)
            counted = "1 person" if people == 1 else f"{people} people"
            rows.append((f"Group average ({counted})", average))
        if average.continuous:
            yield _drumming_table(TITLES[condition], list(average.methods), rows)
        if average.mu_intervals:
            yield _toes_table(TITLES[condition], list(average.mu_intervals), rows)
    yield tag(
        "p",
        "Chance is about 50%. For the five methods that is always answering rest; guessing "
        "gives 37%.",
        class_="note",
    )


def _has_only_long_notes(study: Study) -> bool:
    return bool(study.imagery) and not any(
        f.continuous or f.melody for f in study.conditions.values()
    )


def _drumming_table(title: str, methods: list[str], rows: _Rows) -> Html:
    def cells(summary: Summary) -> list[str | None]:
        accuracies = [summary.left_right, *(summary.methods.get(name) for name in methods)]
        return [*map(_accuracy, accuracies), _hits_in_play(summary)]

    header = [title, "left / right", *methods, "hits in play"]
    return table(header, ([label, *cells(summary)] for label, summary in rows))


def _toes_table(title: str, intervals: list[str], rows: _Rows) -> Html:
    def cells(summary: Summary) -> Iterator[str | None]:
        for accuracy in map(summary.mu_intervals.get, intervals):
            yield percent(accuracy.lda) if accuracy else None
            yield percent(accuracy.svm) if accuracy else None
            yield _rhythms_and_control(accuracy) if accuracy else None

    kinds = "LDA", "SVM", "rhythms (control)"
    header = [title, *(f"{kind} {interval}" for interval in intervals for kind in kinds)]
    return table(header, ([label, *cells(s)] for label, s in rows if s.mu_intervals))


def _rhythms_and_control(accuracy: MuAccuracy) -> str:
    return f"{accuracy.rhythms:.0%} ({percent(accuracy.rhythms_control) or 'none'})"


def _accuracy(estimate: Estimate | None) -> str | None:
    return with_error(estimate.mean, estimate.standard_error) if estimate else None


def _hits_in_play(summary: Summary) -> str | None:
    if not (play := summary.continuous.get("tuned")):
        return None
    return f"{play.hit_rate:.0%}" + (" (all signals)" if play.signals == "all" else "")
