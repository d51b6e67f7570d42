import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from brainsonfire.eeg.headsets import PacketCounter, bridge

COUNTERS = {
    "cyton": (lambda n: n % 256, 1),
    "daisy": (lambda n: 2 * n % 256, 1),
    "muse": (lambda n: (65_500 + n // 12) % 65_536, 12),
    "ganglion": (lambda n: n // 2 % 100, 2),
    "unicorn": (lambda n: 70_000 + n, 1),
}


@settings(max_examples=30)
@given(
    st.sampled_from(sorted(COUNTERS)),
    st.sets(st.integers(102, 290), max_size=40),
    st.integers(5, 90),
)
def test_no_loss_shifts_a_later_sample(board, dropped, chunk):
    counts, per_packet = COUNTERS[board]
    kept = np.array([n for n in range(300 * per_packet) if n // per_packet not in dropped])
    stamps = (kept // 30 + 1) * 30 / 250  # in bursts
    counter = PacketCounter(counts(kept[:100]), 250)
    parts = np.array_split(np.arange(len(kept)), range(chunk, len(kept), chunk))
    lost = np.concatenate([counter.lost_before(counts(kept[p]), stamps[p]) for p in parts])
    whole = bridge(kept[:, None].astype(float), lost, 250)
    assert whole.positions == pytest.approx(whole.samples[:, 0])
    assert whole.positions[whole.samples[:, 1] == 0].tolist() == kept.tolist()
    assert all(step == 1 or step > 13 for step in np.diff(whole.positions))


def test_a_counter_that_starts_anew_is_no_loss():
    counts = np.r_[np.arange(101, 201), np.arange(101, 201)].repeat(2)
    assert not PacketCounter(counts[:100], 200).lost_before(counts, np.arange(400) / 200).any()


@pytest.mark.parametrize("lost", [260, 320, 600])
def test_a_loss_longer_than_the_counters_cycle_is_counted_whole(lost):
    kept = np.delete(np.arange(1500), np.s_[400 : 400 + lost])
    found = PacketCounter(kept[:100], 250).lost_before(kept % 256, (kept // 20 + 1) * 20 / 250)
    assert found[400] == found.sum() == lost
