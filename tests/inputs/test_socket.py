import socket
from contextlib import closing

import pytest
from helpers import wait_for

from brainsonfire._base import now
from brainsonfire.charts import Note
from brainsonfire.events import Lane
from brainsonfire.inputs import Cue, SocketInput, _socket
from brainsonfire.protocol import GameConnection, parse_address
from brainsonfire.steering import LongNote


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


@pytest.fixture
def linked(settings):
    """A socket input, its client, and a function that sends messages and returns their leans."""
    with (
        closing(SocketInput(settings.socket.model_copy(update={"port": 0}))) as source,
        GameConnection(*parse_address(source.address), "") as game,
    ):

        def leans_after(*messages):
            for message in (*messages, {"event": "left"}):
                game.send({"event": "none"} | message)
            wait_for(source.poll)
            return source.poll_leans()

        yield source, game, leans_after


@pytest.mark.realtime
def test_leans_are_dated_back_and_bad_ones_and_floods_are_dropped(linked):
    *_, leans_after = linked
    bad = [{"lean": value} for value in ("1", True, None, [1], 10**400)]
    bad += [{"lean": 1, "age": age} for age in (-1, 5, "old")]
    before = now()
    old, large = leans_after(*bad, {"lean": -0.5, "age": 1}, {"event": "other", "lean": 1e200})
    assert (old.log_odds, large.log_odds) == (-0.5, 1e6)
    assert before - 1 <= old.time <= large.time - 1 <= now() - 1
    flood = leans_after(*[{"lean": 1}] * 200)
    assert 0 < sum(lean.time < flood[0].time + 1 for lean in flood) <= 128


@pytest.mark.realtime
def test_a_lean_that_is_not_finite_never_steers(settings):
    lines = [f'{{"event": "none", "lean": {lean}}}' for lean in ("NaN", "-Infinity", "1e999", 2)]
    with (
        closing(SocketInput(settings.socket.model_copy(update={"port": 0}))) as source,
        socket.create_connection(parse_address(source.address)) as client,
    ):
        client.sendall("\n".join([*lines, '{"event": "left"}', ""]).encode())
        wait_for(source.poll)
        assert [lean.log_odds for lean in source.poll_leans()] == [2]


@pytest.mark.realtime
def test_settling_holds_the_start_but_stops_no_song(linked, monkeypatch):
    monkeypatch.setattr(_socket, "_HEARTBEAT_SECONDS", 1e3)
    source, _, leans_after = linked
    leans_after({"signal": "settling", "detail": "Sit still."})
    assert source.problem() == "Sit still."
    source.song_started(Cue("song", 0.0, (), lambda time: time))
    assert source.problem() is None


@pytest.mark.realtime
@pytest.mark.parametrize(
    ("name", "told"), [("socket", {"notes": [2], "seconds": [3]}), ("imagery", {"notes": []})]
)
def test_no_client_learns_a_long_notes_lane(linked, name, told):
    source, game, leans_after = linked
    source.name, note = name, LongNote(2, Lane.LEFT, 3)
    leans_after()
    source.song_started(Cue("song", 0.0, (Note(*note[:2]),), lambda t: t, long_notes=(note,)))
    (song,) = wait_for(lambda: [m for m in game.receive() if m["event"] == "song"])
    assert song == {"event": "song", "position": song["position"], **told}
