import random

import pytest

from brainsonfire.game import SongClock


@pytest.fixture
def clock(settings):
    clock = SongClock(settings.offsets, 0.0)
    clock.start(100.0)
    return clock


def test_it_follows_a_slow_jittery_card_smoothly_through_dropped_frames(clock):
    rng, wall, before = random.Random(0), 100.0, 0.0
    for frame in range(18_000):
        step = 1.0 if frame == 9000 else 1 / 60
        wall += step
        truth = (wall - 100) * 0.999
        clock.follow(truth + rng.uniform(-0.002, 0.002), wall)
        assert clock.position(wall) - before == pytest.approx(step, rel=0.005)
        before = clock.position(wall)
        assert abs(before - truth) < 0.003


def test_it_waits_for_a_stalled_card_without_running_backwards(clock):
    positions = []
    for frame in range(1, 900):
        elapsed = frame / 60
        card = elapsed - min(max(elapsed - 2, 0), 0.5)
        clock.follow(card, 100 + elapsed)
        positions.append(clock.position(100 + elapsed))
    assert positions == sorted(positions)
    assert positions[-1] == pytest.approx(card, abs=0.005)


def test_a_pause_takes_no_song_time(clock):
    clock.pause(103)
    assert clock.position(150) == 3
    clock.start(200)
    assert clock.position(201) == 4


def test_each_offset_moves_only_its_own_time(settings):
    clock = SongClock(
        settings.changed("offsets", audio_ms=50, display_ms=20, input_ms=5).offsets, 0
    )
    clock.start(0)
    assert (clock.heard(1), clock.shown(1), clock.struck(1)) == pytest.approx((0.95, 0.97, 0.945))
    assert clock.stamp_of(0.945) == pytest.approx(1)
