"""The simulated person who imagines a hand."""

import itertools

import numpy as np
from scipy.signal import welch

from brainsonfire.events import Lane
from brainsonfire.simulation import SimulatedPerson, shuffled_long_notes, simulate_imagery

NOTES = shuffled_long_notes(40, 0)


def over_the_hand_areas(person):
    """For each note, the second half of its signal at the electrode opposite, and on its side."""
    recording = simulate_imagery(NOTES, person, 0, 128)
    names = [channel.name for channel in recording.channels]
    c3, c4, cz = recording.microvolts([names.index(name) for name in ("C3", "C4", "Cz")]).T
    opposite = {Lane.LEFT: (c4 - cz, c3 - cz), Lane.RIGHT: (c3 - cz, c4 - cz)}
    firsts = [round((note.time + 1) * 128) for note in NOTES]
    return np.array([np.array(opposite[n.lane])[:, at : at + 384] for n, at in zip(NOTES, firsts)])


def mu_power(person):
    hz, power = welch(over_the_hand_areas(person), 128)
    return power[..., (hz >= 9) & (hz <= 13)].mean(axis=(0, 2))


def test_mu_falls_most_opposite_the_imagined_hand():
    """The control has the very same noise, and no response."""
    control = mu_power(SimulatedPerson(brain_responds=False))
    opposite, same_side = mu_power(SimulatedPerson()) / control
    assert 0.5 < opposite < 0.75 < same_side < 1


def test_without_the_brain_the_signal_does_not_depend_on_the_lanes():
    person = SimulatedPerson(brain_responds=False)
    left, right = (
        simulate_imagery([NOTES[0]._replace(lane=lane)], person, 0, 128) for lane in Lane
    )
    assert np.array_equal(left.read(0, left.n_samples), right.read(0, right.n_samples))


def test_the_notes_are_balanced_and_have_rests_between():
    assert sum(note.lane == Lane.LEFT for note in NOTES) == 20
    assert all(b.time - a.time - a.seconds > 1.99 for a, b in itertools.pairwise(NOTES))
    assert shuffled_long_notes(40, 1) != NOTES
