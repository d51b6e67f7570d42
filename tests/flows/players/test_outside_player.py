"""Another program's decoder is recorded and scored as ours is. The EEG is simulated."""

import shutil
import sys
from contextlib import closing
from pathlib import Path

import pytest
from helpers import ROOT, bof, refusal, wait_for, write_song

from brainsonfire._base import now
from brainsonfire.analysis.studies import LivePlay
from brainsonfire.analysis.studies._imagery import analyse_imagery
from brainsonfire.analysis.studies._live import analyse_live
from brainsonfire.analysis.studies._online import online_answer
from brainsonfire.charts import chart_of_cues, load_chart
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.flows.live import OutsideDecoder
from brainsonfire.flows.players import Game, Player, Task, open_player
from brainsonfire.inputs import Cue
from brainsonfire.protocol import GameConnection
from brainsonfire.protocol._messages import clean_name
from brainsonfire.sessions import Session, SteeredBy
from brainsonfire.simulation import SimulatedPerson
from brainsonfire.steering import LongNote
from brainsonfire.ui import clock_for

EXAMPLE = ROOT / "examples/outside_decoder.py"


@pytest.fixture
def settings(settings):
    return settings.changed("socket", port=0)


@pytest.fixture
def decoder(settings):
    with closing(OutsideDecoder(settings.socket)) as decoder:
        yield decoder


def connect(decoder, name=""):
    return GameConnection("127.0.0.1", int(decoder.address.rpartition(":")[2]), name=name)


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        (" Müller's\nnet\x1b\u202e\ud800 2 ", "Müller's net 2"),
        ("x" * 999, "x" * 60),
        (["net"], ""),
    ],
)
def test_a_name_is_one_short_printable_line(given, kept):
    assert clean_name(given) == kept


def test_a_song_is_named_after_those_who_played_it_and_claims_no_brain(decoder):
    for players, name in (["mine"], "mine"), ([""], "unnamed"), (["b", "a"], "a + b"):
        decoder.prepare()
        decoder.song_started(Cue("", 0, (), lambda time: now() + time))
        for player in players:
            with connect(decoder, player) as game, connect(decoder, "onlooker"):
                game.send({"event": "left", "age": 9})
                game.send({"event": "left", "signals": "brain", "name": "not in a hello"})
                wait_for(decoder.poll)
        assert (decoder.decoder_name, decoder.signals) == (name, "all")
        assert f"ignored {len(players)} decision" in decoder.remarks()[0]
        decoder.song_ended()


def test_a_command_is_told_where_to_play_and_its_failure_is_shown(decoder):
    program = "import os, sys; sys.exit(f'{sys.argv[1]} on ' + os.environ['BOF_STREAM'])"
    decoder.start_program(["{python}", "-c", program, "{address}"], "my {port} cap", None)
    with pytest.raises(BofError) as failure:
        wait_for(lambda: decoder.problem() is None)
    assert f"{decoder.address} on my {{port}} cap" in str(failure.value)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--simulate", "--input socket"),
        ("--input socket --simulate --truth keyboard", "Leave --truth out"),
        ("--input socket --long-notes --truth keyboard", "Long notes have no strokes"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(arguments, words):
    assert words in refusal("play", "spark", "--headless", *arguments.split())


def test_leans_are_kept_and_a_hit_is_never_taken_for_a_stroke(settings):
    chart = chart_of_cues("Short", [LongNote(0, Lane.RIGHT, 1.5)])
    player = Player(input="socket", simulated=True, record=Path("s1"), settings=settings)
    with open_player(player, print) as opened, connect(opened.source, "leaner") as game:
        side = opened.side(chart, clock_for([chart], settings), settings)
        side.resume(now())
        hit, lean = {"event": "left"}, {"event": "none", "lean": 0.5}
        for message in hit, lean, hit:
            game.send(message)
            sent = now()
            wait_for(lambda sent=sent: side.step(None) or now() > sent + 0.2)
        for member in side.members:
            member.song_ended()
    session = Session("s1")
    (block,) = session.blocks
    assert (block.condition, block.long_notes, block.simulated) == ("imagined", True, True)
    assert (block.steered_by.model, block.steered_by.outside) == ("leaner", True)
    stored = session.read_block(block)
    assert [lean.log_odds for lean in stored.leans] == [-1, 0.5]
    assert not stored.marks["hit"]


@pytest.mark.realtime
def test_the_example_beats_chance_and_watching(trained, settings, monkeypatch):
    assert "brainsonfire" not in EXAMPLE.read_text("utf-8")
    strong = SimulatedPerson("strong", listens=True)  # the person of `trained`
    monkeypatch.setattr("brainsonfire.simulation.SimulatedPerson", lambda *_, **__: strong)
    shutil.copytree(trained, "s1")
    command = sys.executable, str(EXAMPLE)
    player = Player(
        input="socket", simulated=True, record=Path("s1"), command=command, settings=settings
    )
    songs = {"real": "LRRLLLRLRR", "observe": "RLLRR"}
    with Game(settings, True, print) as game, open_player(player, print) as opened:
        for step, (condition, hands) in enumerate(songs.items()):
            chart = load_chart(write_song(Path(condition), hands, gap=0.6))
            game.play_once([opened], [chart], task=Task(condition, step))
            assert game.last.replay.simulated
            assert game.last.decoders[0].name == "example LDA"
    session = Session("s1")
    drummed, watched = (analyse_live(LivePlay(session, block)) for block in session.blocks[-2:])
    assert (drummed.setup.outside, drummed.setup.signals) == (True, "all")
    assert (drummed.outcome.movements, watched.outcome.movements) == (10, 0)
    assert drummed.outcome.hit_rate > drummed.chance.hit_rate
    answer = online_answer([drummed, watched])
    assert answer.model == "example LDA"
    assert answer.p_against_watching["real"] < 0.05


def test_long_notes_of_an_outside_decoder_are_named_and_never_credited_to_the_brain():
    bof("simulate", "--session", "s1", "--imagery", "--rate", 128)
    session = Session("s1")
    del session.manifest.blocks[1:]  # one block is quicker to analyse
    session.blocks[0].steered_by = SteeredBy(
        model="mine", outside=True, participant="", signals="all"
    )
    found = analyse_imagery(session)
    assert (found.signals, found.outside_decoders) == ("all", ("mine",))
