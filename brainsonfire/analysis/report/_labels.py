"""The comparison of a protocol's labels: in words, and as tables."""

from collections.abc import Iterator
from itertools import groupby
from statistics import fmean

from brainsonfire._base import SIMULATED_NOTE, counted
from brainsonfire.analysis.report._html import Html, table, tag
from brainsonfire.analysis.report._wording import part_title, participant_label
from brainsonfire.analysis.studies import FEWEST_PEOPLE, Controls, Group, LabelTest
from brainsonfire.decoding.classifiers import SIGNIFICANCE
from brainsonfire.wording import p_value

_FEWEST_TWO_SIDED = FEWEST_PEOPLE + 1  # the second side doubles p, and one more person halves it


def labels_section(group: Group) -> Iterator[Html]:
    if not any(study.labels for study in group.sessions):
        return
    yield tag("h2", "Labels" + " (simulated)" * group.simulated)
    for title, tests in _by_pair(group):
        yield tag("h4", title)
        yield tag("div", *(tag("p", _in_words(test)) for test in tests), class_="verdict")
        for test in (test for test in tests if test.across):
            lines: list[list[object]] = [
                [name, _value(test, first), _value(test, second), None if p is None else p_value(p)]
                for name, first, second, p in test.people
            ]
            each = table(["Person", test.first.label, test.second.label, "own test"], lines)
            yield tag("details", tag("summary", f"Each person: {test.measure.title}"), each)
    yield from (tag("p", warning, class_="warning") for warning in _warnings(group))
    if group.simulated:
        yield tag("p", SIMULATED_NOTE, class_="warning")
    for study in group.sessions:
        for part, found in study.labels.items():
            whole, controls = study.conditions[part.condition], found.result(Controls)
            notes = [why for why in found.skipped if why not in whole.skipped]
            for note in notes + (controls.warnings if controls else []):
                where = f"{participant_label(study)}, {part_title(part)}"
                yield tag("p", f"{where}: {note}", class_="note")
    yield tag(
        "p",
        "All tests are two-sided. Within a person, shares get Fisher's exact test and the LRP a "
        "permutation test. Across people, the test flips the signs of their differences, and "
        "brackets hold Student's 95% intervals. Offline, each label has a model of its own, so "
        "the label with more strokes has the advantage.",
        class_="note",
    )


def labels_in_words(group: Group) -> list[str]:
    """For the terminal: each pair of labels, with its measures indented below it."""
    lines = []
    for title, tests in _by_pair(group):
        lines += [f"{title}:", *(f"  {_in_words(test)}" for test in tests)]
    return [*lines, *_warnings(group)]


def _by_pair(group: Group) -> Iterator[tuple[str, list[LabelTest]]]:
    for (first, second), tests in groupby(group.label_tests, lambda t: (t.first, t.second)):
        yield f"{part_title(first)} against {part_title(second)}", list(tests)


def _value(test: LabelTest, value: float) -> str:
    return f"{value:.0%}" if test.measure.total else f"{value:.2f}"


def _in_words(test: LabelTest) -> str:
    first, second = fmean(p.first for p in test.people), fmean(p.second for p in test.people)
    title = test.measure.title[0].upper() + test.measure.title[1:]
    words = f"{title}: {_value(test, first)} against {_value(test, second)}"
    if across := test.across:
        scale, form, unit = (100, "+.0f", " points") if test.measure.total else (1, "+.2f", "")
        edges = " to ".join(format(scale * edge, form) for edge in across.interval or ())
        words += f" over {len(test.people)} people, {scale * (first - second):{form}}{unit}"
        words += f" [{edges}]" if edges else ""
    else:
        words += f" for {test.people[0].person}"
    if (p := across.p_two_sided if across else test.people[0].p) is None:
        return f"{words}. This is tested only across people."
    answer = "They differ" if p < SIGNIFICANCE else "No difference is shown"
    return f"{words}. {answer} ({p_value(p)})."


def _warnings(group: Group) -> Iterator[str]:
    tests = group.label_tests
    if any(1 < len(test.people) < _FEWEST_TWO_SIDED for test in tests):
        yield (
            f"With fewer than {_FEWEST_TWO_SIDED} people, no difference between labels, however "
            f"large, can reach p < {SIGNIFICANCE:g} across the group."
        )
    if len(tests) > 1:
        yield (
            f"The labels get {counted(len(tests), 'comparison')}, and no p value is corrected "
            "for that. Choose your measure beforehand."
        )
    tested = {one.person for test in tests for one in test.people}
    everyone = [sessions[0].person_label for sessions in group.people]
    if tests and (missing := [person for person in everyone if person not in tested]):
        yield f"Left out for lack of results under two labels: {', '.join(missing)}."
    songs = [song for study in group.sessions for song in study.live if song.label]
    if tests and any(song.setup.signals == "all" for song in songs):
        yield (
            "Some labelled songs were played by a decoder that is not held to the brain. "
            "A difference may therefore come from muscles or movement."
        )
