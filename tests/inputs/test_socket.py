from contextlib import closing

import pytest
from helpers import wait_for

from brainsonfire.inputs import Cue, SocketInput
from brainsonfire.protocol import GameConnection, parse_address


@pytest.mark.realtime
def test_a_song_counts_as_all_signals_once_any_message_says_so(settings):
    with (
        closing(SocketInput(settings.socket.model_copy(update={"port": 0}))) as source,
        GameConnection(*parse_address(source.address), "") as game,
    ):

        def after(signals):
            game.send({"event": "left", "signals": signals})
            wait_for(source.poll)
            return source.signals

        source.song_started(Cue("song", 0.0, (), lambda time: time))
        assert [after(s) for s in (["all"], "brain", "all", "brain")] == [
            None,
            "brain",
            "all",
            "all",
        ]
        assert "All signals" in source.about[1]
        source.song_ended()
        assert (after("brain"), source.about) == ("brain", [])
