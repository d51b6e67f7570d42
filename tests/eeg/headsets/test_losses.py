"""Tables shaped as BrainFlow's drivers shape them, live and in files. No board is opened."""

from pathlib import Path

import numpy as np
import pytest

from brainsonfire.eeg.files import read_recording
from brainsonfire.eeg.headsets import PacketCounter, find_board

START = 1.75e9
SECONDS = 24


def in_bursts(size):
    """A burst is sent when it is full, so a loss also delays the samples before it."""

    def stamps(kept, rate, rng):
        last = np.minimum(np.arange(len(kept)) // size * size + size - 1, len(kept) - 1)
        return kept[last] / rate + rng.uniform(0, 0.003, len(kept))[last]

    return stamps


def by_the_device(kept, rate, rng):
    return (kept / rate).round(3)


def radio_arrivals(last_samples, rate, rng):
    return np.maximum.accumulate(last_samples / rate + rng.exponential(0.008, len(last_samples)))


def spread_since_the_last_packet(kept, rate, rng):
    arrivals = radio_arrivals(kept[11::12], rate, rng)
    return np.linspace(np.r_[arrivals[0] - 12 / rate, arrivals[:-1]], arrivals, 13)[1:].T.ravel()


def first_block_follows_the_last_packet(kept, rate, rng):
    arrivals = radio_arrivals(kept[11::12], rate, rng)
    stamps = arrivals[:, None].repeat(12, axis=1)
    stamps[1:, :4] = np.minimum(arrivals[:-1, None] + np.arange(1, 5) / rate, stamps[1:, :4])
    return stamps.ravel()


def athena_counts(n):
    return (n // 12 * 3 // 2 + 65_400) % 65_536 << 8 | (n // 4 + 77) % 256


# BrainFlow's name, the rate, the samples that are lost together, the counts and the stamps.
SHAPES = {
    "cyton": ("cyton", 250, 1, lambda n: n % 256, in_bursts(3)),
    "cyton in bursts": ("cyton", 250, 1, lambda n: (n + 9) % 256, in_bursts(120)),
    "daisy in bursts": ("cyton_daisy", 125, 1, lambda n: 2 * n % 256, in_bursts(60)),
    "ganglion": ("ganglion", 200, 2, lambda n: 101 + n // 2 % 100, in_bursts(6)),
    "muse": ("muse_2", 256, 12, lambda n: (n // 12 - 200) % 65_536, spread_since_the_last_packet),
    "athena": ("muse_s_athena", 256, 12, athena_counts, first_block_follows_the_last_packet),
    "crown to 25": ("crown", 256, 1, lambda n: n % 25, by_the_device),
    "crown to 250": ("crown", 256, 1, lambda n: n % 250, by_the_device),
    "250 in bursts": ("cyton", 250, 1, lambda n: n % 250, in_bursts(120)),
    "unicorn": ("unicorn", 250, 1, lambda n: 70_000 + n, in_bursts(10)),
}


def sent(shape, losses, rng):
    """The numbers of the samples that arrive, their counts and their stamps.

    `losses` has a pair for each loss: after how many seconds of samples it comes, and its packets.
    """
    _, rate, per_packet, counts, stamps = SHAPES[shape]
    kept = np.arange(SECONDS * rate // per_packet * per_packet)
    for seconds, packets in losses:
        kept[int(seconds * rate) // per_packet * per_packet :] += packets * per_packet
    return kept, counts(kept).astype(float), START + stamps(kept, rate, rng)


def positions(counts, stamps, rate, chunk):
    counter = PacketCounter(counts[:120], rate)
    parts = np.split(np.arange(len(counts)), range(120, len(counts), chunk))
    lost = np.concatenate([counter.lost_before(counts[part], stamps[part]) for part in parts])
    return np.cumsum(lost + 1) - 1


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(4))
def test_random_losses_are_found_and_later_samples_keep_their_time(shape, seed):
    rng, rate = np.random.default_rng(seed), SHAPES[shape][1]
    times = np.array([2, 7, 12, 17]) + rng.uniform(0, 1, 4)
    kept, counts, stamps = sent(shape, zip(times, np.exp(rng.uniform(0, 7, 4)).astype(int)), rng)
    wrong_in_a_file = positions(counts, stamps, rate, len(kept)) != kept
    wrong_live = positions(counts, stamps, rate, rng.integers(20, 130)) != kept
    # Where only the stamps show a loss, it is placed within a burst, and live once that is sure.
    for wrong, seconds in ((wrong_in_a_file, 0.5), (wrong_live, 3)):
        assert all(np.abs(row / rate - times).min() < seconds for row in np.flatnonzero(wrong))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("stall", [0, 0.1, 1.024, 3])
def test_nothing_is_invented_in_clean_data_even_after_a_stall(shape, stall):
    kept, counts, stamps = sent(shape, [], np.random.default_rng(1))
    stamps[1500:] = np.maximum(stamps[1500:], stamps[1500] + stall)
    for chunk in (47, len(kept)):
        assert np.array_equal(positions(counts, stamps, SHAPES[shape][1], chunk), kept)


@pytest.mark.parametrize(
    ("shape", "packets"),
    [("crown to 25", n) for n in (24, 25, 50, 1000)]
    + [("crown to 250", 250), ("cyton in bursts", 255), ("cyton in bursts", 256), ("athena", 256)],
)
def test_whole_turns_of_the_counter_are_found_by_the_stamps(shape, packets):
    kept, counts, stamps = sent(shape, [(9, packets)], np.random.default_rng(2))
    for chunk in (31, len(kept)):
        assert positions(counts, stamps, SHAPES[shape][1], chunk)[-1] == kept[-1]


@pytest.mark.parametrize("cycle", [16, 25, 60, 128, 200, 1000])
def test_a_counter_of_any_length_gains_no_samples(cycle):
    kept, _, stamps = sent("cyton", [(15, 5)], np.random.default_rng(3))
    for chunk in (30, len(kept)):
        assert np.array_equal(positions(kept % cycle, stamps, 250, chunk), kept)


def test_a_counter_that_starts_anew_after_a_pause_leaves_the_loss_to_the_stamps():
    kept, counts, stamps = sent("unicorn", [(10, 100)], np.random.default_rng(4))
    counts[2500:] -= counts[2500]
    assert positions(counts, stamps, 250, 50)[-1] == pytest.approx(kept[-1], abs=1)


def read_table(shape, losses, settings):
    pytest.importorskip("brainflow")
    kept, counts, stamps = sent(shape, losses, np.random.default_rng(5))
    board = find_board(SHAPES[shape][0])
    table = np.zeros((len(kept), board.width))
    table[:, board.counter], table[:, board.stamp] = counts, stamps
    table[:, board.eeg] = np.random.default_rng(0).normal(0, 10, (len(kept), len(board.eeg)))
    table[-50, board.marker] = 1
    np.savetxt("table.csv", table, "%.6f", "\t")
    eeg = settings.eeg.model_copy(update={"board": board.name})
    return kept, read_recording(Path("table.csv"), eeg)


@pytest.mark.parametrize("shape", ["cyton in bursts", "muse", "athena", "crown to 25"])
def test_a_file_has_a_break_at_a_long_loss_and_its_strokes_keep_their_time(shape, settings):
    kept, file = read_table(shape, [(4, 1), (12, 425)], settings)
    rate, per_packet = SHAPES[shape][1:3]
    assert (file.recording.sfreq, file.recording.breaks) == (rate, (12 * rate + per_packet,))
    assert file.origin.of_elapsed(kept[-50] / rate) == pytest.approx(file.marks["Marker"][0].time)


def test_many_lost_packets_are_not_taken_for_a_lower_rate(settings):
    kept, file = read_table("muse", [(time, 1) for time in np.arange(1, 23, 0.3)], settings)
    assert (file.recording.sfreq, file.recording.n_samples) == (256, kept[-1] + 1)


def test_two_losses_in_one_burst_are_both_counted_exactly():
    losses = [(9.64, 2), (9.84, 201)]
    kept, counts, stamps = sent("cyton in bursts", losses, np.random.default_rng(6))
    assert np.array_equal(positions(counts, stamps, 250, len(kept)), kept)


@pytest.mark.parametrize("shape", ["muse", "athena"])
def test_a_muses_loss_is_reported_with_the_very_next_packet(shape):
    kept, counts, stamps = sent(shape, [(3, 1), (6, 15), (12, 107)], np.random.default_rng(7))
    assert np.array_equal(positions(counts, stamps, 256, 12), kept)
