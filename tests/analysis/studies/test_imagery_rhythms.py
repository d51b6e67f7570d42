import numpy as np
import pytest

from brainsonfire.analysis.studies._imagery_rhythms import NoteEpochs
from brainsonfire.eeg import Channel, Movement, Recording, Role
from brainsonfire.events import Lane

NAMES = ["C3", "Cz", "C4", "Pz", "O1", "O2"]


def noise(seed, on_right_notes=(1, 1, 1, 1, 1, 1)):
    """Twenty notes of 2 s in white noise. During the right hand's, each electrode has this gain."""
    rng = np.random.default_rng(seed)
    lanes = [list(Lane)[place % 2] for place in rng.permutation(20)]
    notes = [Movement(3 + 4 * number, lane, 2) for number, lane in enumerate(lanes)]
    samples = rng.normal(0, 10, (128 * 84, len(NAMES)))
    for note in (note for note in notes if note.lane == Lane.RIGHT):
        samples[128 * note.time : 128 * (note.time + 2)] *= on_right_notes
    channels = [Channel(name, name, Role.EEG, 1.0) for name in NAMES]
    return Recording.of_array(samples, 128, channels).with_movements(notes)


def test_the_control_finds_a_side_at_the_back_of_the_head_and_seldom_in_noise():
    assert NoteEpochs([noise(0, (1, 1, 1, 1, 1, 3))]).controls()["back_of_head"].share == 1
    results = [NoteEpochs([noise(seed)]).controls()["back_of_head"] for seed in range(20)]
    assert sum(result.can_steer for result in results) <= 3
    assert np.mean([result.share for result in results]) == pytest.approx(0.5, abs=0.08)


def test_a_map_shows_the_fall_where_it_is_and_leaves_out_a_dead_electrode():
    recording = noise(0, (0.2, 1, 1, 1, 1, 1)).with_flat(["O2"])
    epochs = NoteEpochs([recording])
    maps = epochs.maps()
    assert maps.electrodes == NAMES[:5] and epochs.controls() == {}
    for hands in maps.decibels.values():
        assert hands[Lane.RIGHT][0] < -4 < hands[Lane.RIGHT][1:].min()
        assert np.abs(hands[Lane.LEFT]).max() < 3
