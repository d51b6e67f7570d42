"""The online experiment's answer, in words and as JSON. The songs' counts are made up."""

from dataclasses import replace

import numpy as np
import pytest

from brainsonfire.analysis.report import report_as_json, study_in_words
from brainsonfire.analysis.studies import CarriesOver, LiveSong, Study, online_answer
from brainsonfire.analysis.studies._live import ThresholdMove
from brainsonfire.analysis.studies._statistics import Chance
from brainsonfire.outcome import Outcome
from brainsonfire.sessions import Live


def song(step, condition, hits, strokes=200, **setup):
    usual = {"model": "m1", "trained_on": ["real"], "assisted": False, "truth": "simulated"}
    live = Live(participant="P01", predicted={}, tolerance_seconds=0.125, **usual | setup)
    outcome = Outcome() if condition == "observe" else Outcome(strokes, 1.0, ["hit"] * hits)
    block = f"block-{99 if step is None else step:02}"
    return LiveSong(block, "song", condition, True, live, strokes, hits, outcome, step=step)


def experiment(real=140, air=140, watched=3, air_strokes=200):
    return [song(1, "real", real), song(2, "air", air, air_strokes), song(3, "observe", watched)]


def said(songs):
    return " ".join(study_in_words(Study("s1", "P01", True, [], {}, songs)))


@pytest.mark.parametrize(
    ("counts", "words"),
    [
        ({}, ["air? Yes", "Is air drumming better than watching? Yes"]),
        ({"air": 115}, ["air? Not sure yet"]),
        ({"air": 8, "watched": 6}, ["air? No:", "air drumming better than watching? Not shown"]),
        ({"air": 0, "air_strokes": 2}, ["air? Not sure yet", "(0% to 121%"]),
        ({"air": 2, "air_strokes": 2}, ["air? Not sure yet", "(23% to 158%"]),
        ({"real": 100, "air": 120, "watched": 100}, ["air? Cannot tell", "to beat watching"]),
    ],
)
def test_the_experiments_answer_follows_its_counts(counts, words):
    text = said(experiment(**counts))
    assert [part for part in words if part not in text] == [], text


@pytest.mark.parametrize(("p", "words"), [(0.3, "to beat chance"), (1e-6, "air? Yes")])
def test_without_watching_the_model_must_beat_chance(p, words):
    songs = [replace(s, chance=Chance(0.3, p)) for s in experiment()[:2]]
    assert words in said(songs)


@pytest.mark.parametrize(
    ("extra", "reason"),
    [
        (song(None, "air", 0), "not a step of the protocol"),
        (song(0, "real", 200, model="m0"), "another model"),
        (song(4, "air", 0, assisted=True), "timing assist"),
        (song(4, "air", 0, trained_on=["real", "air"]), "more than the pads"),
        (song(4, "imagined", 0), "not part of the comparison"),
        (song(4, "air", 0, strokes=0), "before its first note"),
        (replace(song(4, "air", 0), outcome=None), "strokes are not known"),
        (replace(song(2, "air", 0), block="block-00", cut_off=True), "played again"),
        (replace(song(4, "air", 0), threshold_moves=(ThresholdMove(9, 2),)), "threshold was moved"),
        (replace(song(4, "observe", 90), notes_with_emg=60), "the watcher moved"),
    ],
)
def test_a_song_that_does_not_count_is_listed_and_changes_nothing(extra, reason):
    answer = online_answer([extra, *experiment()])
    assert replace(answer, left_out=[]) == online_answer(experiment())
    ((block, _, _, why),) = answer.left_out
    assert block == extra.block
    assert reason in why
    assert f"left out because {why}" in said([extra, *experiment()])


def test_an_unfinished_step_counts_if_it_was_not_played_again():
    real, air, watched = experiment()
    text = said([real, replace(air, cut_off=True), watched])
    assert all(part in text for part in ("air? Yes", "block-02 was cut off", "block-03 has no EMG"))


def test_free_play_has_no_answer_and_a_spoilt_protocol_says_why():
    assert online_answer([song(None, "real", 140), song(None, "air", 140)]) is None
    assert "No song counts" in said([song(1, "real", 140, assisted=True)])


def test_the_answers_err_no_more_than_they_say_and_find_what_is_there():
    rng = np.random.default_rng(0)

    def answers(*rates, times):
        return [online_answer(experiment(*rng.binomial(200, rates).tolist())) for _ in range(times)]

    def share(found, word):
        return np.mean([answer.carry_over.answer == word for answer in found])

    no_effect, on_the_line = answers(0.3, 0.3, 0.3, times=100), answers(0.7, 0.56, 0.03, times=100)
    assert np.mean([answer.p_against_watching["air"] < 0.05 for answer in no_effect]) <= 0.07
    assert share(no_effect, CarriesOver.NOT_SHOWN_ON_PADS) >= 0.98
    assert share(on_the_line, CarriesOver.NOT_SURE) >= 0.93
    assert share(answers(0.7, 0.7, 0.03, times=20), CarriesOver.YES) >= 0.7
    assert share(answers(0.7, 0.35, 0.03, times=20), CarriesOver.NO) >= 0.9


def test_the_answer_keeps_its_json_keys():
    report = report_as_json([Study("s1", "P01", True, [], {}, experiment(air=70))])
    assert report["participants"][0]["online"] == {
        "conditions": {
            "real": {"strokes": 200, "hits": 140, "notes": 200, "notes_hit": 140},
            "air": {"strokes": 200, "hits": 70, "notes": 200, "notes_hit": 70},
            "observe": {"strokes": 0, "hits": 0, "notes": 200, "notes_hit": 3},
        },
        "model": "m1",
        "blocks": ["block-01", "block-02", "block-03"],
        "left_out": [],
        "carries_over": "no",
        "air_over_real": 0.5,
        "air_over_real_interval": pytest.approx([0.40, 0.615], abs=0.005),
        "real_against_watching_p": pytest.approx(0, abs=1e-9),
        "air_against_watching_p": pytest.approx(0, abs=1e-9),
    }
    decoder = {"strokes", "hits", "wrong_hand", "false_alarms_per_min", "delay", "player_misses"}
    assert decoder <= report["live"][0].keys()
