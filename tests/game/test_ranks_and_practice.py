"""Ranks, full combos, and practice from a section."""

import random
import shutil
from dataclasses import replace
from pathlib import Path

import mido
import pytest
from helpers import write_song

from brainsonfire.charts import (
    find_section,
    from_section,
    load_chart,
    sections_of,
    shipped_song,
    with_long_notes,
)
from brainsonfire.errors import BofError
from brainsonfire.flows.play import ChartRules, play_songs, watch_replay
from brainsonfire.flows.play._replay import _chart_as_played
from brainsonfire.flows.players import Player
from brainsonfire.game import BestScores, Replay, is_full_combo, rank_of, save_score
from brainsonfire.ui import clock_for
from brainsonfire.ui.screens import MenuPlayer
from brainsonfire.ui.screens._menu_player import Achievements
from brainsonfire.ui.screens._song_cover import drawn_cover

FIXTURES = Path(__file__).parents[1] / "fixtures"
KEYS = MenuPlayer("keyboard", "")


def played(hit, strays=0, late=0.0, **more):
    notes = [(float(second), "left") for second in range(20)]
    hits = [(time + late, lane) for time, lane in notes[:hit]] + [(30.0, "right")] * strays
    fields = {"song": "S", "artist": "A", "difficulty": "easy", "song_path": "", "played_at": ""}
    how = {"input": "keyboard", "assisted": False, "simulated": False, "finished": True}
    return Replay(**fields | how | more, hit_window_ms=125, notes=notes, hits=hits)


def listed(player=KEYS, song="S", artist="A"):
    return Achievements(BestScores.load()).in_words(player, song, artist)


@pytest.mark.parametrize(
    ("hit", "strays", "rank"),
    [(6, 0, "A spark"), (7, 0, "Smouldering"), (19, 0, "On fire"), (19, 1, "Blazing")],
)
def test_a_rank_goes_by_accuracy(hit, strays, rank):
    assert rank_of(played(hit, strays)) == rank


def test_a_stray_hit_spoils_a_full_combo():
    assert is_full_combo(played(20))
    assert not is_full_combo(played(20, strays=1))


def test_the_best_rank_outlasts_a_higher_score(home):
    save_score(played(20, late=0.1))
    assert save_score(played(18)) < played(18).tally().score
    save_score(played(12, difficulty="hard"))
    assert listed() == ("On fire on easy", "1 full combo")
    for other in {"blind": True}, {"input_name": "eeg"}, {"long_notes": True}:
        assert listed(KEYS._replace(**other)) == ("", "")


def test_stored_scores_are_listed(home):
    shutil.copy(FIXTURES / "v1/scores.json", home)
    assert listed(KEYS, "Spark", "Brains on Fire") == ("Played on easy", "")
    shutil.copy(FIXTURES / "v4/scores.json", home)
    player = MenuPlayer("imagery", "P07", signals="brain", long_notes=True)
    assert listed(player, "Fixture", "") == ("Blazing", "")


def test_practice_earns_nothing(home):
    save_score(played(7))
    assert save_score(played(20, practice_from=0.0)) is None
    assert listed() == ("Smouldering on easy", "")


def test_sections_are_read_from_both_formats(tmp_path):
    (tmp_path / "a.chart").write_text(
        '[Song]\nOffset = 1\n[Events]\n0 = E "section Intro"\n9 = E "lyric la"\nx = E "section B"\n'
        '768 = E "section verse_1"\n9999 = E "section Silence"\n[EasySingle]\n800 = N 0 0\n'
    )
    assert sections_of(load_chart(tmp_path / "a.chart")) == [(1, "Intro"), (3, "Verse 1")]
    file = write_song(tmp_path / "b") / "notes.mid"
    midi = mido.MidiFile(file)
    texts = [mido.MetaMessage("text", text=text) for text in ("[idle]", "[prc_chorus]")]
    midi.add_track("EVENTS").extend(texts)
    midi.save(file)
    assert sections_of(load_chart(file)) == [(0, "Chorus")]


def test_practice_starts_just_before_its_section(settings):
    whole = shipped_song("mu-groove")
    section = find_section(whole, "3")
    assert section == find_section(whole, "BAR 17") == (40, "Bar 17")
    chart = from_section(whole, section)
    assert chart.notes == tuple(note for note in whole.notes if note.time >= 40)
    assert 36 < clock_for([chart], settings).position(0) < 40
    with pytest.raises(BofError, match=r"2 \(Bar 9\)"):
        find_section(whole, "0")


def test_practised_long_notes_stay_even():
    whole = with_long_notes(shipped_song("mu-groove"), random.Random(0))
    for section in sections_of(whole):
        chart = with_long_notes(from_section(whole, section), random.Random(1))
        assert chart.long_notes[-1].time == whole.long_notes[-1].time


@pytest.mark.realtime
def test_practice_is_played_and_replayed(tmp_path, settings):
    song = write_song(tmp_path / "song", "LR", gap=16)
    computer = Player(input="auto", settings=settings)
    done = play_songs(str(song), [computer], ChartRules(), True, print, "2")
    again = watch_replay(done.path, settings, True, print).replay
    assert (again.practice_from, len(again.notes), again.tally().hits) == (16, 1, 1)
    assert _chart_as_played(again, print).practice_from == 16


def test_a_drawn_cover_follows_the_notes():
    def pixels(chart):
        return drawn_cover(chart).get_buffer().raw

    chart = shipped_song("spark")
    assert pixels(chart) == pixels(shipped_song("spark"))
    assert pixels(chart) != pixels(replace(chart, notes=chart.notes[:1]))
