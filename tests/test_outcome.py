"""The one outcome: its judgement, its words, and how often its intervals hold the truth."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from brainsonfire import wording
from brainsonfire.decoding import Detection, Truth
from brainsonfire.eeg import Movement
from brainsonfire.events import Lane
from brainsonfire.outcome import Judgement, Outcome, judge
from brainsonfire.steering import Steering
from brainsonfire.verdict import Verdict

PLAYABLE = Verdict(70, 2, 0.8, 0.8, 0.6, 0.1, 3.2, True, True, [], signals="brain")


def decoded():
    """A minute with three strokes: a hit, a wrong hand and a miss, and one false alarm."""
    truth = Truth([Movement(time, Lane.LEFT) for time in (10, 20, 30)], 0.125, 0, 60)
    found = (10, Lane.LEFT), (20, Lane.RIGHT), (45, Lane.LEFT)
    return truth.outcome(Detection(time, time + 0.25, lane) for time, lane in found)


@pytest.mark.parametrize(
    ("movements", "hit_rate", "false_alarms", "beats_chance", "confounded", "expected"),
    [
        (30, 0.5, 12.0, True, False, Judgement.PLAYABLE),
        (30, 0.5, 12.0, True, True, Judgement.MAYBE_NOT_THE_BRAIN),
        (29, 1.0, 0.0, True, False, Judgement.TOO_LITTLE_DATA),
        (29, 0.1, 50.0, False, True, Judgement.TOO_LITTLE_DATA),
        (99, 1.0, 0.0, False, False, Judgement.CHANCE),
        (99, 0.1, 50.0, False, True, Judgement.CHANCE),
        (99, 1.0, 12.1, True, False, Judgement.FALSE_ALARMS),
        (99, 0.1, 12.1, True, True, Judgement.FALSE_ALARMS),
        (99, 0.49, 0.0, True, True, Judgement.FEW_HITS),
    ],
)
def test_the_judgement_is_the_first_thing_to_mend(
    movements, hit_rate, false_alarms, beats_chance, confounded, expected
):
    outcome = Outcome.of_rates(movements, hit_rate, 0.0, false_alarms)
    assert judge(outcome, beats_chance=beats_chance, confounded=confounded) == expected


@pytest.mark.parametrize(
    ("changes", "headline", "answer"),
    [
        ({}, "Playable", "Yes."),
        ({"doubts": ["The jaw."]}, "Maybe not the brain", "Not as brain control."),
        ({"hit_rate": 0.3}, "Not playable", "No. It hits under half"),
        ({"tells_hands_apart": False}, "Not shown to beat chance", "No. It was not shown"),
    ],
)
def test_window_report_and_terminal_agree(changes, headline, answer):
    verdict = replace(PLAYABLE, **changes)
    assert verdict.headline == headline
    assert wording.play_in_words(verdict)[0].endswith(f"it is {headline.lower()}.")
    assert str(verdict).startswith(f"Playable? {answer}")
    assert verdict.playable == (verdict.shortfall is None) == (not changes)


def test_older_names_are_still_stored_and_read():
    verdict = replace(PLAYABLE, doubts=["The jaw."])
    stored = verdict.as_json()
    assert stored["doubts"] == verdict.doubts == ["The jaw."]
    assert "confounds" not in stored
    assert Verdict.of_json(stored) == verdict
    assert decoded().fates == ["hit", "wrong hand", "false alarm"]


def test_a_sum_has_the_same_rates_and_narrower_intervals():
    one = decoded()
    two = one + one
    assert (two.hits, two.wrong_hand, two.false_alarm_times) == (2, 2, [45, 105])
    assert (two.hit_rate, two.false_alarms_per_min, two.delay) == (1 / 3, 1, 0.25)
    assert two.hit_rate_interval.high < one.hit_rate_interval.high
    assert two.false_alarms_interval.high < one.false_alarms_interval.high


def test_a_prediction_claims_only_what_its_rates_can_tell():
    predicted = PLAYABLE.outcome
    assert predicted.hit_rate_interval == Outcome(70, 1, ["hit"] * 42).hit_rate_interval
    assert predicted.false_alarms_interval is predicted.delay_interval is None
    with pytest.raises(ValueError, match="only the rates"):
        predicted + decoded()


@pytest.mark.parametrize("strokes", [5, 40])
def test_the_hit_rates_interval_covers_every_true_rate(strokes):
    counts = np.arange(strokes + 1)
    low, high = np.transpose([Outcome(strokes, 1, ["hit"] * n).hit_rate_interval for n in counts])
    rates = np.linspace(0.01, 0.99, 99)[:, None]
    coverage = (stats.binom.pmf(counts, strokes, rates) * ((low <= rates) & (rates <= high))).sum(1)
    assert 0.95 <= coverage.min() < 0.99


@pytest.mark.parametrize("cluster", [1, 4])
def test_the_false_alarms_interval_covers_the_true_rate_even_in_clusters(cluster):
    rng, minutes, rate, intervals = np.random.default_rng(0), 4, 8, []
    for _ in range(200):
        starts = rng.uniform(0, 60 * minutes - 2, rng.poisson(rate * minutes / cluster))
        times = sorted(start + 0.4 * n for start in starts for n in range(cluster))
        outcome = Outcome(0, minutes, ["false alarm"] * len(times), false_alarm_times=times)
        intervals.append(outcome.false_alarms_interval)
    assert np.mean([low <= rate <= high for low, high in intervals]) >= 0.93
    assert np.mean([low <= 3 * rate <= high for low, high in intervals]) < 0.25


@pytest.mark.parametrize("hits", [6, 40, 200])
def test_the_delays_interval_covers_the_true_median(hits):
    # With ranks as delays, its ends say how many delays may lie below the true median.
    low, high = Outcome(delays=list(range(1, hits + 1))).delay_interval
    coverage = stats.binom.pmf(np.arange(low, high), hits, 0.5).sum()
    assert 0.95 <= coverage < 0.98


def test_one_of_a_thing_is_singular():
    assert "1 of 1 stroke," in wording.counts_in_words(Outcome(1, 1, ["hit"]))
    assert "1 of 1 note " in wording.won_in_words(Steering(1, 1, 1.0))


def test_the_game_can_import_them_without_numpy():
    code = "import sys, brainsonfire.verdict; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
