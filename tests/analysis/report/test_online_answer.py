"""The online experiment's answer, in words and as JSON. The songs' counts are made by hand."""

import pytest

from brainsonfire.analysis.report import report_as_json, study_in_words
from brainsonfire.analysis.studies import LiveSong, Study
from brainsonfire.events import DecoderScore
from brainsonfire.sessions import Live


def song(condition, strokes, hits, notes_hit, trained_on=("real",), assisted=False):
    setup = Live(
        truth="simulated",
        model="0",
        participant="P01",
        trained_on=list(trained_on),
        predicted={},
        tolerance_seconds=0.125,
        assisted=assisted,
    )
    score = DecoderScore(strokes, hits, 0, 0.0, None, 0)
    return LiveSong("block-01", "song", condition, True, setup, 200, notes_hit, score)


def experiment(air_hits, watched):
    songs = [
        song("real", 200, 140, 140),
        song("air", 200, air_hits, air_hits),
        song("air", 200, 200, 200, trained_on=["real", "air"]),
        song("observe", 0, 0, watched),
        song("observe", 0, 0, 100, assisted=True),
    ]
    return Study("s1", "P01", True, [], {}, songs)


@pytest.mark.parametrize(
    ("air_hits", "watched", "words"),
    [
        (140, 3, ["air? Yes", "Is air drumming better than watching? Yes"]),
        (115, 3, ["air? Not sure yet"]),
        (8, 6, ["air? No:", "Is air drumming better than watching? No"]),
    ],
)
def test_the_experiments_answer_follows_its_counts(air_hits, watched, words):
    said = " ".join(study_in_words(experiment(air_hits, watched)))
    assert all(part in said for part in words)


def test_the_answer_keeps_its_json_keys():
    report = report_as_json([experiment(70, 3)])
    assert report["participants"][0]["online"] == {
        "conditions": {
            "real": {"strokes": 200, "hits": 140, "notes": 200, "notes_hit": 140},
            "air": {"strokes": 200, "hits": 70, "notes": 200, "notes_hit": 70},
            "observe": {"strokes": 0, "hits": 0, "notes": 200, "notes_hit": 3},
        },
        "air_over_real": 0.5,
        "air_over_real_interval": pytest.approx([0.405, 0.617], abs=0.001),
        "real_against_watching_p": pytest.approx(0, abs=1e-9),
        "air_against_watching_p": pytest.approx(0, abs=1e-9),
    }
    decoder = {"strokes", "hits", "wrong_hand", "false_alarms_per_min", "delay", "player_misses"}
    assert decoder <= report["live"][0].keys()
