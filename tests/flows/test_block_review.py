from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest

from brainsonfire.decoding.training._artefacts import _place_and_cure
from brainsonfire.eeg import biosemi_names, electrode_directions
from brainsonfire.events import Lane
from brainsonfire.flows.calibration import Plan, calibrate, new_volunteer
from brainsonfire.flows.calibration._block_review import Findings, advice_for, review_of
from brainsonfire.flows.players import Game


@pytest.mark.parametrize(
    ("left", "right", "answer"),
    [
        (38, 42, "Recorded"),
        (0, 0, "Strokes are missing"),
        (80, 0, "Strokes are missing"),
        (40, 75, "Too many strokes"),
    ],
)
def test_a_block_with_a_wrong_count_of_strokes_is_never_good(left, right, answer):
    hits = Counter({Lane.LEFT: left, Lane.RIGHT: right})
    found = Findings(hits, Counter(dict.fromkeys(Lane, 40)), {}, pad_remarks=["Too soft."])
    is_good, signal = answer == "Recorded", SimpleNamespace(channels=[])
    for verdict in [None] if is_good else [None, SimpleNamespace(playable=True)]:
        review = review_of("", signal, {}, verdict, [], found)
        assert (review.answer, review.good) == (answer, is_good)
        assert "Too soft." in review.notes["The strokes"]
    assert not found._replace(is_drummed=False).miscounts


def test_a_few_noisy_electrodes_are_named_and_a_broad_sway_is_not():
    names = [*biosemi_names(64).values()]
    noisy = np.array([1.0 if name in ("F3", "T8", "P4") else 0.005 for name in names])
    cure = _place_and_cure(noisy / noisy.sum(), "slow potentials", names)[1]
    assert cure == "Check that F3, T8, P4 are not loose."
    sway = electrode_directions(names)[:, 0] ** 4
    assert "head still" in _place_and_cure(sway / sway.sum(), "slow potentials", names)[1]


def test_the_volunteer_is_not_blamed_for_bad_electrodes():
    verdict = SimpleNamespace(advice=["Keep still."], artefact_at={"F3": 1, "Cz": 0.2})
    assert advice_for(verdict, {"F3": "noisy"}) == ["Check the contact of F3."]
    assert advice_for(verdict, {"Cz": "noisy"}) == ["Check the contact of Cz.", "Keep still."]


def test_escape_before_a_block_goes_back_and_does_not_end_the_session(settings, tmp_path):
    second_button, said = ["right", "return"], []
    keys = [
        [],  # Connecting
        ["return"],  # the signal check
        ["escape"],  # the instructions
        ["escape"],  # the signal check again
        second_button,  # the instructions: Stop
        ["escape"],  # Stopped
        second_button,  # the instructions: Stop
        second_button,  # Stopped: Finish
    ]
    volunteer = new_volunteer(settings, session=tmp_path / "s", simulated=True)
    with Game(settings, True, said.append) as game:
        game.window.visible, game.window.next_actions = True, lambda: keys.pop(0)
        calibrate(game, volunteer, Plan("quick"))
    assert not keys
    assert sum(line.startswith("Signal check") for line in said) == 2
