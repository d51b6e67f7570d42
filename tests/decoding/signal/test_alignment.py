import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from brainsonfire.decoding.signal._alignment import (
    Aligner,
    Alignment,
    Reference,
    maps_onto_one_day,
    rhythm_covariance,
)


def head(seed, width=12):
    rng = np.random.default_rng(seed)
    return np.geomspace(100, 1, width)[:, None] * np.linalg.qr(rng.normal(size=(width, width)))[0]


def signal(mixing, seed, seconds=60):
    return np.random.default_rng(seed).normal(size=(128 * seconds, len(mixing))) @ mixing


@given(st.integers(0, 1000))
def test_the_map_undoes_gains_and_leaves_the_same_cap_alone(seed):
    usual, gains = head(seed).T @ head(seed), np.random.default_rng(seed).uniform(0.5, 2, 12)
    reference, today = Reference(usual), usual * np.outer(gains, gains)
    distance, to_training = reference.compare(Alignment(today, 1000))
    assert reference.compare(Alignment(to_training @ today @ to_training, 1000))[0] < 0.2 * distance
    np.testing.assert_allclose(
        reference.compare(Alignment(4 * usual, 1000))[1], np.eye(12) / 2, atol=1e-6
    )


def test_it_settles_and_knows_another_head_and_the_next_one_starts_where_it_left_off():
    trained = rhythm_covariance(signal(head(0), 0)).covariance
    for mixing, expected in (
        (head(0) * np.linspace(0.97, 1.03, 12), "settled"),
        (head(1), "different"),
    ):
        aligner = Aligner(trained)
        assert aligner.fit == "settling"
        for piece in np.split(signal(mixing, 1, 20), 80):
            aligner.learn(piece, None)
        assert aligner.fit == Aligner(trained, aligner.state).fit == expected


def test_only_the_odd_day_is_mapped():
    other = head(0) * np.resize([0.7, 1.3], 12)
    days = [rhythm_covariance(signal(m, n)) for n, m in enumerate([head(0), other, head(0)])]
    assert [found is None for found in maps_onto_one_day(days)] == [True, False, True]
