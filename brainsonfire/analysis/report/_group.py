"""The online experiment's answer for a group: in words, and as a plot of each person."""

from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from brainsonfire._base import SIMULATED_NOTE
from brainsonfire.analysis.report._figures import FIGURE_COLOURS, Show
from brainsonfire.analysis.report._html import Html, tag
from brainsonfire.analysis.report._labels import labels_in_words
from brainsonfire.analysis.report._wording import participant_label
from brainsonfire.analysis.studies import (
    FEWEST_PEOPLE,
    CarriesOver,
    Group,
    GroupAnswer,
    PairedTest,
    Study,
    groups_of,
)
from brainsonfire.decoding.classifiers import SIGNIFICANCE
from brainsonfire.wording import p_value

_INCHES_A_PERSON = 0.22  # the height of a line of the figure's text


def group_section(group: Group, show: Show) -> Iterator[Html]:
    if not (answer := group.online):
        return
    yield tag("h2", f"Play by EEG: {_title(group).lower()}")
    yield tag("div", *(tag("p", line) for line in _answer_in_words(answer)), class_="verdict")
    yield from (tag("p", warning, class_="warning") for warning in _warnings(group, answer))
    yield show(
        "people",
        _each_person(answer),
        "Each row is one person, averaged over their sessions. The p values are from one-sided "
        "sign-flip tests on the people's differences, and brackets hold Student's 95% intervals.",
    )


def groups_in_words(studies: Sequence[Study]) -> list[str]:
    """What the terminal shows of each group: a heading, with the answers indented below it."""
    shown = []
    for group in groups_of(studies):
        lines = copies_in_words(group)
        if answer := group.online:
            lines = [*_answer_in_words(answer), *_warnings(group, answer), *lines]
        lines += labels_in_words(group)
        if lines:
            shown += [_title(group), *(f"  {line}" for line in lines)]
    return shown


def copies_in_words(group: Group) -> list[str]:
    return [
        f"{participant_label(copy)} is left out of the group: it repeats a recording of "
        "another session."
        for copy in group.copies
    ]


def _title(group: Group) -> str:
    return "The simulated group" if group.simulated else "The group"


def _answer_in_words(answer: GroupAnswer) -> list[str]:
    lines = []
    if test := answer.carry_over:
        word = str(answer.carries_over).capitalize()
        side, p = min(("above", test.p_above), ("below", test.p_below), key=lambda one: one[1])
        lines.append(
            f"Does a model from the pads carry over to the air? {word}: over {len(test.pairs)} "
            f"people it decodes {test.tested:.0%} of the strokes there and {test.reference:.0%} on "
            f"the pads. Against {test.share:.0%} of the pads' rate, which counts as carrying over, "
            f"that is {_difference(test, p)} for being {side}."
        )
        if answer.carries_over == CarriesOver.NOT_SURE and p < SIGNIFICANCE:
            lines[-1] += " But the model was not shown to be better than watching."
    for name, test in answer.against_watching.items():
        word = "Yes" if answer.beats_watching(name) else "Not shown"
        lines.append(
            f"Is {name} drumming better than watching? {word}: over {len(test.pairs)} people, "
            f"{test.tested:.0%} of the notes against {test.reference:.0%}, a difference of "
            f"{_difference(test, test.p_above)}."
        )
    return lines


def _difference(test: PairedTest, p: float) -> str:
    edges = " to ".join(f"{100 * edge:+.0f}" for edge in test.interval or ())
    interval = f" [{edges}]" if edges else ""
    return f"{100 * test.differences.mean():+.0f} percentage points{interval}, {p_value(p)}"


def _warnings(group: Group, answer: GroupAnswer) -> Iterator[str]:
    tests = _tests(answer).values()
    smallest_p = {len(test.pairs): test.smallest_p for test in tests}
    for people, p in sorted(smallest_p.items()):
        if people < FEWEST_PEOPLE:
            yield (
                f"With {people} people the smallest possible p is {p:.3f}, so no effect, however "
                f"large, can reach p < {SIGNIFICANCE:g}. "
                f"That takes at least {FEWEST_PEOPLE} people."
            )
    in_every_test = set.intersection(*({pair.person for pair in test.pairs} for test in tests))
    everyone = [sessions[0].person_label for sessions in group.people]
    if missing := [person for person in everyone if person not in in_every_test]:
        yield f"Left out of a comparison for lack of one of its conditions: {', '.join(missing)}."
    songs = [song for study in group.sessions if study.online for song in study.online.songs]
    if any(song.setup.signals == "all" for song in songs):
        yield (
            "Some songs were played by a model for which muscles and movement count too. "
            "This answer therefore does not show brain control."
        )
    if group.simulated:
        yield SIMULATED_NOTE


def _tests(answer: GroupAnswer) -> dict[tuple[str, str, str], PairedTest]:
    """By the names of the tested condition and the reference, and what is counted in them."""
    tests = {("air", "pads", "strokes decoded"): answer.carry_over} if answer.carry_over else {}
    for name, test in answer.against_watching.items():
        tests["pads" if name == "real" else name, "watching", "notes hit"] = test
    return tests


def _each_person(answer: GroupAnswer) -> Figure:
    tests = _tests(answer)
    people = list(dict.fromkeys(pair.person for test in tests.values() for pair in test.pairs))
    figure = Figure((9.5, 1.3 + _INCHES_A_PERSON * len(people)), layout="constrained")
    panels = figure.subplots(1, len(tests), squeeze=False, sharey=True)[0]
    for axes, ((tested, reference, counted), test) in zip(panels, tests.items()):
        _draw_pairs(axes, test, people, tested, reference)
        axes.set(xlim=(-3, 103), xlabel=f"% of {counted}")
    panels[0].set_yticks(range(len(people)), people)
    panels[0].set_ylim(len(people) - 0.5, -0.5)
    return figure


def _draw_pairs(
    axes: Axes, test: PairedTest, people: list[str], tested: str, reference: str
) -> None:
    colours = {"pads": FIGURE_COLOURS["tuned"], "air": "#15893f", "watching": "#888888"}
    markers = {"pads": "o", "air": "D", "watching": "s"}
    rows = [people.index(pair.person) for pair in test.pairs]
    percentages = {
        reference: [100 * pair.reference for pair in test.pairs],
        tested: [100 * pair.tested for pair in test.pairs],
    }
    axes.hlines(rows, percentages[reference], percentages[tested], color="#ccc")
    for name, values in percentages.items():
        axes.plot(values, rows, markers[name], ms=5, color=colours[name], label=name)
    axes.legend(ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
