import json
import socket
import time
from contextlib import closing, suppress

import pytest
from helpers import wait_for
from hypothesis import given
from hypothesis import strategies as st

from brainsonfire._base import now
from brainsonfire.charts import Note
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.inputs import Cue, SocketInput
from brainsonfire.protocol import GameConnection
from brainsonfire.protocol._messages import Parser

pytestmark = pytest.mark.realtime
LEFT = b'{"event": "left"}\n'


@pytest.fixture
def game(settings, request):
    options = {"port": 0} | getattr(request, "param", {})
    with closing(SocketInput(settings.changed("socket", **options).socket)) as game:
        game.port = int(game.address.rpartition(":")[2])
        yield game


def connect(game):
    return socket.create_connection(("127.0.0.1", game.port), 10)


@given(st.lists(st.binary(max_size=30), max_size=6), st.integers(1, 40))
def test_messages_survive_any_splitting_and_any_noise_between_them(noise, size):
    data = LEFT + b"".join(junk + b"\n" + LEFT for junk in noise)
    parser = Parser()
    found = [m for at in range(0, len(data), size) for m in parser.feed(data[at : at + size])]
    assert found == [{"event": "left"}] * (len(noise) + 1)


def test_an_endless_or_deeply_nested_line_costs_only_itself():
    parser = Parser()
    parser.feed(LEFT)
    assert [parser.feed(b" " * 10_000) for _ in range(50)] == [[]] * 50
    assert parser.feed(LEFT + b"[" * 9000 + b"\n" + LEFT) == [{"event": "left"}]


def test_a_hit_is_dated_by_its_age_and_an_absurd_age_is_ignored(game):
    with connect(game) as client:
        for age in ("1e9", "-5", "NaN", '"soon"', "1" + "0" * 400, "null"):
            client.sendall(b'{"event": "left", "age": %s}\n' % age.encode())
        before = now()
        client.sendall(b'{"event": "right", "age": 0.2, "unknown": 1}\n')
        (hit,) = wait_for(game.poll)
    assert hit.lane == Lane.RIGHT
    assert before - 0.2 <= hit.time <= now() - 0.2


def test_the_song_waits_for_a_client_and_tells_it_times_but_no_lanes(game):
    assert "Waiting" in game.problem()
    with connect(game) as client, client.makefile() as lines:
        wait_for(lambda: game.problem() is None)
        start = now()
        notes = Note(4.2, Lane.LEFT), Note(4.2, Lane.RIGHT), Note(4.8, Lane.LEFT)
        game.song_started(Cue("song", -3, notes, lambda time: start + time + 3))
        game.song_paused()
        game.song_ended()
        hello, song, pause, end = (json.loads(lines.readline()) for _ in range(4))
    assert (hello, pause, end) == (
        {"event": "hello", "protocol": 1},
        {"event": "pause"},
        {"event": "end"},
    )
    assert song == {"event": "song", "position": pytest.approx(-3, abs=0.5), "notes": [4.2, 4.8]}


@pytest.mark.parametrize("path", ["/", "/" + "x" * 40_000])
def test_an_http_request_is_dropped_without_playing(game, path):
    with connect(game) as client, suppress(ConnectionError):
        client.sendall(f"POST {path} HTTP/1.1\r\nHost: x\r\n\r\n".encode() + LEFT)
        while client.recv(999):
            pass
    assert game.poll() == []


def test_a_flood_is_capped_and_a_client_that_never_reads_blocks_nothing(game):
    with connect(game) as client:
        client.sendall(LEFT * 3000)
        wait_for(lambda: game.problem() is None)
        notes = tuple(Note(index / 7, Lane.LEFT) for index in range(10_000))
        for _ in range(60):
            game.song_started(Cue("song", 0, notes, lambda time: time))
        times = []
        wait_for(lambda: times.extend(hit.time for hit in game.poll()) or len(times) >= 40)
        time.sleep(0.3)  # for any that the cap would wrongly let through
        times += [hit.time for hit in game.poll()]
    assert all(later - first >= 1 for first, later in zip(times, times[40:]))


@pytest.mark.parametrize("game", [{"token": "sesame"}], indirect=True)
def test_only_the_right_token_plays(game):
    with (
        GameConnection("127.0.0.1", game.port, "guess") as stranger,
        pytest.raises(BofError, match="token"),
    ):
        wait_for(lambda: stranger.receive(0.1) and False)
    assert "Waiting" in game.problem()
    with GameConnection("127.0.0.1", game.port, "sesame") as decoder:
        decoder.send({"event": "left"})
        assert wait_for(game.poll)[0].lane == Lane.LEFT


def test_listening_beyond_loopback_needs_a_token(settings):
    with pytest.raises(BofError, match="--token"):
        SocketInput(settings.changed("socket", host="0.0.0.0").socket)
