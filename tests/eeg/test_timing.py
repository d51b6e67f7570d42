import numpy as np
import pytest

from brainsonfire.eeg import LiveClock, SampleClock, ticks_of_chunk

TRUE_TIMES = 1000 + np.arange(150_000) / 500.6
RNG = np.random.default_rng(0)


def align(stamps, true_times=TRUE_TIMES, size=16):
    rng, ticks = np.random.default_rng(1), []
    for first in range(0, len(stamps), size):
        arrival = true_times[first : first + size][-1] + 0.0005 + rng.exponential(0.003)
        ticks += ticks_of_chunk(first, stamps[first : first + size], arrival, 500)
    return SampleClock(np.array(ticks), 500)


def worst_error_ms(alignment, true_times=TRUE_TIMES):
    samples = np.arange(100, len(true_times) - 100, 997)
    return max(abs(alignment.sample_at(true_times[sample]) - sample) for sample in samples) * 2


def in_bursts(size, jitter):
    """Each burst's samples are all stamped when it is sent."""
    sent = TRUE_TIMES[size - 1 :: size]
    return np.repeat(sent + RNG.exponential(jitter, len(sent)), size)


@pytest.mark.parametrize(
    ("stamps", "size"),
    [
        (TRUE_TIMES, 16),
        (TRUE_TIMES + RNG.normal(0, 0.0005, 150_000), 16),
        (in_bursts(50, 0.004), 50),
        (in_bursts(125, 0.002), 125),
        (in_bursts(25, 0.015) - np.tile(np.arange(25)[::-1] / 500, 6000), 25),
        (TRUE_TIMES + 86_400, 16),
        (TRUE_TIMES - 77, 16),
    ],
    ids=["fast", "jitter", "bursts", "long bursts", "late chunks", "clock ahead", "clock behind"],
)
def test_hits_land_within_3_ms_over_five_minutes(stamps, size):
    alignment = align(stamps, size=size)
    assert alignment.breaks == ()
    assert worst_error_ms(alignment) < 3


def test_a_stamp_that_jumps_back_is_marked_and_hits_still_land():
    alignment = align(TRUE_TIMES - 5 * (np.arange(150_000) >= 70_003))
    assert (alignment.breaks, alignment.lost_samples) == ((70_003,), 0)
    assert worst_error_ms(alignment) < 3


@pytest.mark.parametrize("lost", [10, 100, 2000])
def test_a_gap_is_marked_and_counted(lost):
    kept = np.delete(TRUE_TIMES, np.s_[70_003 : 70_003 + lost])
    alignment = align(kept, kept)
    assert alignment.breaks == (70_003,)
    assert alignment.lost_samples == pytest.approx(lost, abs=3)
    assert alignment.sample_at(TRUE_TIMES[70_003 + lost // 2]) is None
    assert worst_error_ms(alignment, kept) < 3


@pytest.mark.parametrize("offset", [0, 500, -500])
def test_the_live_clock_follows_a_fast_stream_whatever_its_offset(offset):
    clock = LiveClock(500)
    for first in range(0, 20_000, 16):
        times = TRUE_TIMES[first : first + 16]
        clock.add(times + offset, times[-1] + 0.0005 + RNG.exponential(0.003))
    assert clock.start + 19_999 / 500 == pytest.approx(TRUE_TIMES[19_999], abs=0.003)


@pytest.mark.parametrize("size", [1000, 60_000, 150_000])
def test_chunks_of_any_length_place_hits_alike(size):
    assert worst_error_ms(align(TRUE_TIMES, size=size)) < 0.1


@pytest.mark.parametrize("seconds", [5, 7, 9, 11])
def test_a_stretch_of_a_few_seconds_places_hits_too(seconds):
    times = TRUE_TIMES[: 500 * seconds]
    assert worst_error_ms(align(times, times), times) < 1


def test_a_stretch_too_short_to_show_its_rate_is_off_by_no_more_than_its_drift():
    times = TRUE_TIMES[:1500]
    drift_ms = 3000 * (500.6 / 500 - 1)
    assert worst_error_ms(align(times, times), times) < drift_ms
