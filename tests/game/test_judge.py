import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from brainsonfire.charts import Note
from brainsonfire.events import Hit, Lane
from brainsonfire.game import Judge, judge

NOTES = [Note(1 + 0.6 * index, list(Lane)[index % 2]) for index in range(40)]
moments = st.lists(st.tuples(st.floats(0, 8), st.sampled_from(Lane)), max_size=30, unique=True)


@pytest.mark.parametrize(("error", "hits"), [(0.125, 1), (-0.125, 1), (0.126, 0), (-0.126, 0)])
def test_the_window_reaches_125_ms_either_way(error, hits):
    tally = judge(NOTES[:1], [Hit(1 + error, Lane.LEFT)])
    assert (tally.hits, tally.strays, tally.misses) == (hits, 1 - hits, 1 - hits)


def test_a_streak_multiplies_the_score():
    tally = judge(NOTES, [Hit(*note) for note in NOTES])
    assert (tally.score, tally.best_streak) == (800 + 1600 + 2400 + 16 * 400, 40)


def test_mashing_both_lanes_scores_badly():
    perfect = judge(NOTES, [Hit(*note) for note in NOTES]).score
    on_every_note = [Hit(note.time, lane) for note in NOTES for lane in Lane]
    all_the_time = [Hit(step / 8, lane) for step in range(210) for lane in Lane]
    assert judge(NOTES, on_every_note).score < 0.15 * perfect
    assert judge(NOTES, all_the_time).score == 0


@given(moments, moments, st.integers(0, 999))
def test_the_score_does_not_depend_on_frames_or_on_the_order_of_arrival(notes, hits, seed):
    notes, hits, rng = sorted(Note(*n) for n in notes), [Hit(*h) for h in hits], random.Random(seed)
    arrivals = sorted((hit.time + rng.uniform(0, 0.3), hit) for hit in hits)
    live, time, misses = Judge(notes, 0.125), 0, []
    while time < 10:
        before, time = time, time + rng.choice([0.001, 0.016, 0.05, 1.0])
        live.add(hit for arrival, hit in arrivals if before <= arrival < time)
        misses += live.settle(time - 0.3001)
    misses += live.settle(math.inf)
    assert live.tally == judge(notes, hits)
    assert len(misses) == live.tally.misses == len(notes) - live.tally.hits
    assert live.tally.hits + live.tally.strays == len(hits)
