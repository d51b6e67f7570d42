"""Comparing labels, on made-up results: with an effect, and with none."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from brainsonfire.analysis.report import report_as_json
from brainsonfire.analysis.studies import TIMES, Findings, Part, Potentials, Row, Study
from brainsonfire.analysis.studies._band_power import POWER_WINDOWS, Stretch, power_course
from brainsonfire.analysis.studies._group_answer import Pair, PairedTest
from brainsonfire.analysis.studies._labels import compare_labels
from brainsonfire.analysis.studies._rows import share, student_margin
from brainsonfire.analysis.studies._versteeg import Lrp
from brainsonfire.events import Lane

FAST, SLOW = Part("real", "fast"), Part("real", "slow")


def hit(count, strokes=100):
    rows = [share("live", "hit_rate", count, strokes), Row("live", "strokes", strokes)]
    return Findings(strokes, {"": SimpleNamespace(rows=lambda: rows)})


def session(code, labels):
    return Study("s", code, False, [], {}, labels=labels)


def test_a_difference_is_found_either_way_and_two_sessions_are_one_person():
    studies = [session(f"P{n}", {FAST: hit(30 + n), SLOW: hit(70)}) for n in range(7)]
    studies += [session("P7", {FAST: hit(10)}), session("P7", {FAST: hit(30), SLOW: hit(70)})]
    report = report_as_json([*studies, session("P8", {SLOW: hit(70)})])
    (test,) = report["label_tests"]
    assert [one["first"] for one in test["people"]][6:] == [0.36, 0.2]
    assert max(one["p"] for one in test["people"]) < 0.001
    assert test["p"] == pytest.approx(2 / 2**8)
    means = [0.3 + n / 100 for n in range(7)] + [0.2]
    fast = report["labels"]["fast"]["live"]
    assert fast["hit_rate"] == pytest.approx(np.mean(means))
    expected = stats.ttest_1samp(means, 0).confidence_interval()
    assert fast["hit_rate_interval"] == pytest.approx(list(expected))


def test_a_labels_conditions_are_never_pooled():
    watched = Part("observe", "slow")
    report = report_as_json([session("P1", {watched: hit(5), SLOW: hit(70), FAST: hit(60)})])
    slow = report["labels"]["slow"]
    assert (slow["condition"], slow["live"]["hit_rate"]) == ("real", 0.7)
    assert slow["other_conditions"]["observe"]["live"]["hit_rate"] == 0.05
    assert [test["people"][0]["second"] for test in report["label_tests"]] == [0.7]
    (apart,) = compare_labels([[session("P1", {watched: hit(5), FAST: hit(60)})]])
    assert (apart.first, apart.second) == (FAST, watched)


def test_shares_without_an_effect_seldom_differ_within_a_person():
    rng = np.random.default_rng(0)
    people = [
        [session("P", {FAST: hit(rng.binomial(40, p), 40), SLOW: hit(rng.binomial(100, p))})]
        for p in rng.uniform(0.1, 0.9, 200)
    ]
    (test,) = compare_labels(people)
    assert 0 < np.mean([one.p < 0.05 for one in test.people]) <= 0.07


def test_people_without_an_effect_seldom_differ_as_a_group():
    rng = np.random.default_rng(0)
    rates = rng.gamma(2, 3, (100, 8, 1)) * rng.gamma(4, 0.25, (100, 8, 2))  # skewed
    tests = [PairedTest([Pair("", *own) for own in one], of_shares=False) for one in rates]
    assert 0.1 <= np.mean([test.p_two_sided < 0.2 for test in tests]) <= 0.28
    assert np.mean([test.interval.low < 0 < test.interval.high for test in tests]) >= 0.9


def test_lrps_of_one_size_seldom_differ_and_of_two_sizes_do():
    rng = np.random.default_rng(0)

    def found(size, trials):
        lrp = Lrp(*(rng.normal(side * size, 5, (trials, len(TIMES))) for side in (1, -1)))
        potentials = Potentials([], {}, lrp=lrp)
        rows = [Row("lrp", "microvolts", lrp.microvolts)]
        return SimpleNamespace(lrp=potentials.lrp, rows=lambda: rows)

    people = [[session("P", {FAST: found(2, 8), SLOW: found(size, 14)})] for size in [6] + [2] * 20]
    effect, *none = (one.p for one in compare_labels(people)[0].people)
    assert effect < 0.01
    assert sum(p < 0.05 for p in none) <= 3
    assert 0.3 < np.mean(none) < 0.7


def test_the_band_across_people_covers_the_truth_95_times_in_100():
    waves = np.random.default_rng(0).normal(0, 1, (4, 4000))
    assert np.mean(abs(waves.mean(axis=0)) < student_margin(waves)) == pytest.approx(0.95, abs=0.01)


def test_power_falls_only_where_and_when_the_rhythm_does():
    electrodes, window = ["C3", "C4", "Cz", "Fz", "Pz", "Oz", "T7"], POWER_WINDOWS["stroke"]
    fast = np.random.default_rng(0).normal(0, 10, (128 * 250, len(electrodes)))
    fast[:, -1] = 0
    events = [(3.0 + 4 * n, list(Lane)[n % 2]) for n in range(60)]
    unchanged = power_course([Stretch(fast, events)], electrodes, window)
    assert unchanged.electrodes == electrodes[:-1]
    assert abs(unchanged.of_side("mu", "opposite")).max() < 1.5
    for time, lane in events:
        fast[round(128 * (time - 0.5)) : round(128 * (time + 0.5)), int(lane == Lane.LEFT)] *= 0.3
    course = power_course([Stretch(fast, events)], electrodes, window)
    opposite = course.of_side("mu", "opposite")
    # The average of six electrodes leaves (25 * 0.3**2 + 5) / 30 of the power, or -6.2 dB.
    assert opposite[window.times == 0] == pytest.approx(-6.2, abs=1.5)
    assert abs(opposite[-1]) < 1.5
    assert abs(course.of_side("mu", "same")).max() < 1.5
    left = course.map("beta", Lane.LEFT)
    assert min(left, key=left.get) == "C4"
