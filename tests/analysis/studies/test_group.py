"""People as the unit: the group's average, and its answer. All counts are made up."""

from dataclasses import replace

import numpy as np
import pytest

from brainsonfire.analysis.report import groups_in_words, report_as_json, write_report
from brainsonfire.analysis.studies import (
    Findings,
    LiveSong,
    PairedTest,
    Study,
    groups_of,
    sign_flip_p,
    tell_apart,
)
from brainsonfire.analysis.studies._group_answer import Pair
from brainsonfire.analysis.studies._rows import Estimate, mean_over_people
from brainsonfire.outcome import Outcome
from brainsonfire.sessions import Live

NOTES = 100
SETUP = Live(
    truth="emg",
    model="0",
    participant="",
    trained_on=["real"],
    predicted={},
    tolerance_seconds=0.125,
    assisted=False,
    signals="brain",
)


def played(code, **hits):
    """A session with these hits of 100 notes in each condition."""
    songs = []
    for step, (condition, count) in enumerate(hits.items()):
        outcome = Outcome() if condition == "observe" else Outcome(NOTES, 1.0, ["hit"] * count)
        name = f"block-0{step}"
        songs.append(
            LiveSong(name, "song", condition, False, SETUP, NOTES, count, outcome, step=step)
        )
    return Study("s", code, False, [], {}, songs)


def people(count, real, air, observe):
    return [played(f"P{n}", real=real + n, air=air + n, observe=observe) for n in range(count)]


def recorded(code, movements, **more):
    return Study("s", code, False, [], {"real": Findings(movements)}, **more)


def test_a_person_with_many_sessions_weighs_as_much_as_one_with_one():
    studies = [recorded("P01", 10), recorded("P02", 100), recorded("p01", 30), recorded("P01", 20)]
    (group,) = report_as_json(studies)["groups"]
    assert (group["participants"], group["sessions"]) == (2, 4)
    assert group["conditions"]["real"]["movements"] == 60
    estimate = mean_over_people([[Estimate(10, 1), None, Estimate(30, 1)], [Estimate(100, 1)]])
    assert (estimate.mean, estimate.standard_error) == pytest.approx((60, 40))


def test_two_people_with_one_code_count_as_two_and_are_labelled_apart():
    studies = [recorded("P01", 1, participant_tag=tag) for tag in "aba"] + [recorded("P02", 1)]
    report = report_as_json(tell_apart(studies))
    assert [one["person"] for one in report["participants"]] == [
        "P01 #1",
        "P01 #2",
        "P01 #1",
        "P02",
    ]
    assert report["groups"][0]["participants"] == 3


def test_a_copy_does_not_count_even_under_another_code_and_the_fuller_session_stays():
    copy = replace(recorded("P09", 10, fingerprints=frozenset("a")), session="backup")
    studies = [copy, recorded("P01", 20, fingerprints=frozenset("ab"))]
    (group,) = report_as_json(studies)["groups"]
    assert (group["participants"], group["copies"]) == (1, ["backup"])
    assert group["conditions"]["real"]["movements"] == 20
    assert "P09 (backup) is left out" in " ".join(groups_in_words(studies))


def test_one_persons_many_sessions_make_no_group_answer():
    assert groups_of([played("P01", real=70, air=70, observe=2)] * 8)[0].online is None


@pytest.mark.parametrize(
    ("studies", "words"),
    [
        (people(7, 70, 68, 3), ["air? Yes", "air drumming better than watching? Yes"]),
        (people(6, 70, 68, 3), ["air? Not sure", "watching? Not shown", "possible p is 0.016"]),
        (people(7, 70, 20, 3), ["air? No:", "air drumming better than watching? Yes"]),
        (people(7, 5, 5, 8), ["air? Not sure", "not shown to be better than watching"]),
        ([*people(7, 70, 68, 3), played("P77", real=70)], ["over 7 people", "conditions: P77."]),
    ],
)
def test_the_groups_answer_follows_its_people(studies, words):
    said = " ".join(groups_in_words(studies))
    assert all(part in said for part in words), said
    assert "watching? No:" not in said


def test_the_page_plots_each_person_once(tmp_path):
    studies = [*people(3, 60, 50, 4), played("P0", real=80, air=70, observe=0)]
    write_report(studies, tmp_path, lambda doing: None)
    figure = (tmp_path / "figures/group-people.svg").read_text("utf-8")
    assert [figure.count(f">P{n}<") for n in range(3)] == [1, 1, 1]
    test = report_as_json(studies)["groups"][0]["online"]["against_watching"]["air"]
    assert test["people"][0] == pytest.approx({"person": "P0", "tested": 0.6, "reference": 0.02})
    assert test["p_above"] == test["smallest_p"] == 1 / 8


def rates(rng, experiments, tested, reference):
    """Ten people who differ widely, and whom each condition suits more or less."""
    ability = rng.uniform(0.4, 1.4, (experiments, 10))
    return (
        rng.binomial(128, rate * ability * rng.uniform(0.85, 1.15, ability.shape)) / 128
        for rate in (tested, reference)
    )


@pytest.mark.parametrize(("share", "reference", "effect"), [(1, 0.05, 0.15), (0.8, 0.5, 0.55)])
def test_the_sign_flip_test_errs_no_more_than_it_says_and_finds_an_effect(share, reference, effect):
    rng = np.random.default_rng(0)
    tested, against = rates(rng, 1000, share * reference, reference)
    for differences in (tested - share * against, share * against - tested):
        assert np.mean(sign_flip_p(differences) < 0.01) <= 0.018  # 1%, and this count's scatter
    tested, against = rates(rng, 100, effect, reference)
    assert np.mean(sign_flip_p(tested - share * against) < 0.01) > 0.85


def test_the_interval_holds_the_true_difference_and_excludes_none():
    tested, against = rates(np.random.default_rng(0), 300, 0.55, 0.5)
    intervals = [
        PairedTest([Pair("", *pair) for pair in zip(*one)], 0.8).interval
        for one in zip(tested, against)
    ]
    true = 0.9 * (0.55 - 0.8 * 0.5)  # 0.9 is the mean ability
    assert np.mean([low <= true <= high for low, high in intervals]) >= 0.92
    assert np.mean([low > 0 for low, _ in intervals]) > 0.9
    assert PairedTest([Pair("", 0.0, 0.0)] * 3).interval is None
