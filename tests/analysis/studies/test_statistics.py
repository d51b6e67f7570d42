"""Each test and interval errs no more often than it says, and finds an effect that is there.

The data are simulated counts, event times and amplitudes. A test's false positives are counted at
5% where its p value is at hand, as far fewer runs show an excess there than at 1%.
"""

import numpy as np
import pytest
from scipy import stats

from brainsonfire.analysis.studies._statistics import chance_level, ratio_interval
from brainsonfire.analysis.studies._versteeg import TIMES, Lrp
from brainsonfire.charts import shipped_song
from brainsonfire.decoding import Detection, Truth
from brainsonfire.decoding.classifiers import Accuracy
from brainsonfire.decoding.signal import LEFT, REST, RIGHT
from brainsonfire.decoding.training import control_warnings, stage_accuracies
from brainsonfire.decoding.training._artefact_controls import _cross_validated
from brainsonfire.decoding.training._testing import _better_than_guessing
from brainsonfire.eeg import Movement
from brainsonfire.events import Lane
from brainsonfire.outcome import median_interval, rate_interval, share_interval

LANES = list(Lane)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def assert_rare(errors, allowed):
    """No more errors than a true rate of `allowed` gives in 99 of 100 such simulations."""
    assert sum(errors) <= stats.binom.ppf(0.99, len(errors), allowed)


def misses(interval, truth):
    return not interval.low <= truth <= interval.high


def night_train():
    notes = shipped_song("night-train").notes
    return np.array([n.time for n in notes]), np.array([LANES.index(n.lane) for n in notes])


def chance_of(times, hands, decided_at, decided):
    strokes = [Movement(time, LANES[hand]) for time, hand in zip(times, hands)]
    found = [Detection(time, time, LANES[hand]) for time, hand in zip(decided_at, decided)]
    return chance_level(Truth(strokes, 0.125, 0, times[-1] + 1), found)


GUESSERS = {
    "coin": lambda rng, n: rng.integers(2, size=n),
    "bent coin": lambda rng, n: (rng.random(n) < 0.85).astype(int),
    "alternating": lambda rng, n: np.cumsum(rng.random(n) < 0.97) % 2 ^ rng.integers(2),
    "sticking": lambda rng, n: np.cumsum(rng.random(n) < 0.08) % 2 ^ rng.integers(2),
    "a bar of eight": lambda rng, n: np.resize(
        np.roll([0, 0, 1, 0, 1, 1, 1, 0], rng.integers(8)), n
    ),
}


@pytest.mark.parametrize("guesser", GUESSERS)
@pytest.mark.parametrize("own_hands", [True, False])
def test_guessing_at_the_notes_is_chance_even_in_the_songs_pattern(rng, guesser, own_hands):
    (times, hands), guess, p = night_train(), GUESSERS[guesser], []
    for _ in range(80):
        count = rng.integers(20, len(times) + 1)  # songs are cut off anywhere
        answered = np.flatnonzero(rng.random(count) < rng.choice([0.4, 1]))
        true = hands[:count] if own_hands else guess(rng, count)
        p.append(chance_of(times[:count], true, times[answered], guess(rng, count)[answered]).p)
    assert_rare(np.less(p, 0.05), 0.05)
    assert_rare(np.less(p, 0.01), 0.01)


def test_the_chance_level_is_what_guessing_hits_on_and_off_the_notes(rng):
    times, hands = night_train()
    on_the_notes = chance_of(times, hands, times, rng.integers(2, size=len(times)))
    assert on_the_notes.hit_rate == pytest.approx(0.5, abs=0.02)
    anywhere = [
        chance_of(times, hands, rng.uniform(0, times[-1], 60), rng.integers(2, size=60))
        for _ in range(80)
    ]
    answered = 1 - (1 - 0.25 / times[-1]) ** 60
    assert np.mean([c.hit_rate for c in anywhere]) == pytest.approx(answered / 2, abs=0.01)
    assert_rare([c.p < 0.05 for c in anywhere], 0.05)


def test_a_modest_decoder_beats_chance(rng):
    (times, hands), found = night_train(), []
    for _ in range(40):
        answered, wrong = rng.random(len(times)) < 0.6, rng.random(len(times)) < 0.15
        found.append(chance_of(times, hands, times[answered], (hands ^ wrong)[answered]).p < 0.01)
    assert np.mean(found) >= 0.9


def test_no_decisions_or_one_lane_are_chance_and_two_strokes_have_no_test():
    times, hands = night_train()
    assert chance_of(times, hands, [], []) == (0, 1)
    assert chance_of(times, hands, times, np.ones_like(hands)).p == 1
    assert chance_of(times[:2], hands[:2], times[:2], hands[:2]) is None


@pytest.mark.parametrize("total", [2, 25])
def test_a_shares_interval_covers_every_true_share(total):
    intervals = [share_interval(count, total) for count in range(total + 1)]
    for share in np.linspace(0.005, 0.995, 100):
        missed = [misses(interval, share) for interval in intervals]
        assert stats.binom.pmf(range(total + 1), total, share) @ missed <= 0.05
    assert share_interval(70, 100) == pytest.approx((0.600, 0.788), abs=0.001)


@pytest.mark.parametrize(
    ("total", "share", "base"), [(2, 0.5, 0.6), (5, 0.95, 0.6), (40, 0.02, 0.1), (60, 0.56, 0.7)]
)
def test_a_ratios_interval_covers_it_at_the_edges_too(rng, total, share, base):
    counts = zip(rng.binomial(total, share, 400), rng.binomial(60, base, 400))
    intervals = [ratio_interval(a, total, b, 60) for a, b in counts if b]
    assert_rare([misses(interval, share / base) for interval in intervals], 0.05)


@pytest.mark.parametrize(("rate", "cluster", "seconds"), [(4, 1, 0), (4, 4, 3), (10, 4, 10)])
def test_the_false_alarms_interval_covers_clustered_ones(rng, rate, cluster, seconds):
    def interval(rate, minutes=2):
        starts = rng.uniform(0, 60 * minutes, rng.poisson(rate * minutes / cluster))
        times = np.repeat(starts, rng.geometric(1 / cluster, len(starts)))
        return rate_interval(
            (times + rng.uniform(0, seconds, len(times))) % (60 * minutes), minutes
        )

    assert_rare([misses(interval(rate), rate) for _ in range(300)], 0.05)
    assert np.mean([interval(4 * rate, 6).low > rate for _ in range(30)]) >= 0.9


def test_the_medians_interval_covers_it_and_is_narrow(rng):
    intervals = [median_interval(list(rng.lognormal(0, 1, 40))) for _ in range(200)]
    assert_rare([misses(interval, 1) for interval in intervals], 0.05)
    assert np.mean([misses(interval, 2.2) for interval in intervals]) >= 0.9
    assert median_interval([1.0] * 5) is median_interval([]) is None


def lrp(rng, size, noise=1.0, trials=(8, 24)):
    """Each trial has one level throughout, on top of an offset that both hands share."""
    levels = (rng.normal(3 + sign * size, noise, (n, 1)) for sign, n in zip((-1, 1), trials))
    return Lrp(*(np.tile(level, len(TIMES)) for level in levels))


def test_the_lrps_tests_find_only_what_is_there(rng, monkeypatch):
    monkeypatch.setattr("brainsonfire.analysis.studies._statistics._PERMUTATIONS", 199)
    assert_rare([lrp(rng, 0).test().p <= 0.05 for _ in range(200)], 0.05)
    same_size = [lrp(rng, -1, 3).p_against(lrp(rng, -1, 1, (40, 40))) for _ in range(200)]
    assert_rare(np.less_equal(same_size, 0.05), 0.05)
    assert np.mean([lrp(rng, -1).test().p <= 0.01 for _ in range(20)]) >= 0.85
    assert np.mean([lrp(rng, -1.3).p_against(lrp(rng, 0)) <= 0.01 for _ in range(20)]) >= 0.85


def test_the_lrps_band_covers_its_true_size(rng):
    found = [lrp(rng, -1, trials=(8, 40)) for _ in range(400)]
    assert_rare([abs(each.wave[0] + 1) > each.band[0] for each in found], 0.05)
    assert np.mean([each.wave[0] + each.band[0] < 0 for each in found]) >= 0.95


@pytest.mark.parametrize(("share", "guessed_share"), [(0.5, 0.5), (0.7, 0.9), (0.7, 0.3)])
def test_the_tests_of_accuracy_pass_no_guesser_however_uneven(rng, share, guessed_share):
    """The studies' test, and the verdict's."""

    def passed(right_share):
        truth, guess = rng.random(120) < share, rng.random(120) < guessed_share
        guess = np.where(rng.random(120) < right_share, truth, guess)
        accuracy = Accuracy.of(truth.astype(int), guess.astype(int))
        return accuracy.above_chance, _better_than_guessing(truth, guess)

    for errors in np.transpose([passed(0) for _ in range(500)]):
        assert_rare(errors, 0.01)
    assert np.mean([passed(0.75) for _ in range(30)], axis=0).min() >= 0.8


def test_the_controls_warn_of_eyes_that_give_the_hand_away_and_seldom_otherwise(rng):
    def warns(glance):
        labels = rng.permutation(np.repeat([LEFT, RIGHT, REST], [30, 30, 60]))
        moved, right = labels != REST, labels == RIGHT
        eyes = rng.normal(size=(120, 6)) + glance * right[:, None]
        stages = np.c_[_cross_validated(eyes, moved), np.zeros(120)]
        stages[moved, 1] = _cross_validated(eyes[moved], right[moved])
        return bool(control_warnings({"EOG": stage_accuracies(labels, stages)}))

    assert_rare([warns(0) for _ in range(300)], 0.02)  # two tests, each at 1%
    assert all(warns(1.2) for _ in range(20))
