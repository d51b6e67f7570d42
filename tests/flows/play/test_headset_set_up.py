"""From the menu to a live stream. Only BrainFlow's synthetic board is ever opened."""

import pytest

from brainsonfire.config import load_settings
from brainsonfire.eeg import lsl
from brainsonfire.events import InputKind
from brainsonfire.flows.live._headset_process import _new_connection
from brainsonfire.flows.play import _headset_set_up
from brainsonfire.flows.players import Game, Player, connect_headset

pytest.importorskip("brainflow")


@pytest.fixture
def set_up(home, settings, monkeypatch):
    def answer(*answers):
        """A list is answered with a title, and a question with a text, or None to take its own."""
        left = iter(answers)

        def pick(window, title, offers):
            return [offer.title for offer in offers].index(next(left))

        def type_in(window, title, explanation, text, read):
            return read(next(left) or text)

        monkeypatch.setattr(_headset_set_up, "pick_offer", pick)
        monkeypatch.setattr(_headset_set_up, "ask_text", type_in)
        with Game(settings, True, print) as game:
            usual = Player(input=InputKind.KEYBOARD, settings=settings)
            return _headset_set_up.set_up_headset(game, usual)

    return answer


def test_the_synthetic_board_comes_up_as_a_stream(set_up):
    with connect_headset(set_up("synthetic", "Imagery"), print) as player:
        assert player.input == InputKind.IMAGERY
        streams = lsl.list_streams(player.settings.eeg)
        assert player.settings.eeg.stream in [stream.name for stream in streams if stream.is_eeg]


def test_a_port_goes_to_the_child_and_is_not_stored_before_it_has_worked(set_up):
    player = set_up("cyton", "COM7", "best", "EEG")
    assert _new_connection("cyton", player.settings, None) == ["--serial-port=COM7"]
    assert load_settings().headsets == {}
    assert load_settings().eeg.rename["cyton1"] == player.settings.eeg.rename["cyton1"] == "C3"


def test_actiview_is_asked_what_its_tab_shows(set_up):
    player = set_up("Biosemi ActiView", None, "778", None, "512", "EEG")
    options = ["--ip-address=127.0.0.1", "--ip-port=778", "--channels=73", "--rate=512"]
    assert _new_connection("actiview", player.settings, None) == options
