"""The rule of long notes, and its test against luck."""

import random
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import fisher_exact

from brainsonfire.events import Lane
from brainsonfire.steering import SIGNIFICANCE, Lean, LongNote, Steering, side_of, total_lean

L, R = Lane.LEFT, Lane.RIGHT


def every_order(count):
    for rights in combinations(range(count), count // 2):
        yield [R if index in rights else L for index in range(count)]


def test_only_the_leans_after_the_reaction_and_up_to_the_end_count():
    leans = [Lean(time, 10.0**power) for power, time in enumerate((9.9, 10.5, 10.6, 13.0, 13.1))]
    assert total_lean(LongNote(10, L, 3), leans) == 1100
    assert [side_of(total) for total in (-1e-9, 0, 1e-9)] == [L, None, R]


@given(st.lists(st.tuples(st.sampled_from(Lane), st.sampled_from([L, R, None])), max_size=40))
def test_the_p_value_is_fishers(notes):
    table = [[notes.count((lane, side)) for side in Lane] for lane in Lane]
    steering = Steering.of([lane for lane, _ in notes], [side for _, side in notes])
    assert steering.p_value == pytest.approx(fisher_exact(table, alternative="greater").pvalue)
    assert (steering.notes, steering.won) == (len(notes), table[0][0] + table[1][1])


def test_no_way_of_playing_blind_passes_more_often_than_it_should():
    """Every sequence of sides, against every order that the game could have drawn."""
    orders = list(every_order(8))
    passed = [
        sum(Steering.of(lanes, sides).can_steer for lanes in orders) / len(orders)
        for sides in product((L, R), repeat=8)
    ]
    assert 0 < max(passed) <= SIGNIFICANCE


@pytest.mark.parametrize(
    ("right", "sticky", "silent"), [(0.5, 0, 0), (0.8, 0, 0), (0.5, 0.8, 0), (0.7, 0.6, 0.3)]
)
@pytest.mark.parametrize("count", [16, 40])
def test_biased_and_sticky_players_without_skill_seldom_pass(count, right, sticky, silent):
    rng, passed, songs = random.Random(count), 0, 1500
    for _ in range(songs):
        lanes, sides = rng.sample([L, R] * (count // 2), count), []
        for _ in lanes:
            fresh = None if rng.random() < silent else R if rng.random() < right else L
            sides.append(sides[-1] if sides and rng.random() < sticky else fresh)
        passed += Steering.of(lanes, sides).can_steer
    assert 0 < passed / songs <= SIGNIFICANCE


def test_a_player_who_wins_nine_in_ten_mostly_passes_the_first_song():
    rng, lanes = random.Random(0), [L, R] * 8
    songs = [
        [lane if rng.random() < 0.9 else {L: R, R: L}[lane] for lane in lanes] for _ in range(500)
    ]
    assert sum(Steering.of(lanes, sides).can_steer for sides in songs) > 450
