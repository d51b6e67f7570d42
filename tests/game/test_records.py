import json

from helpers import ROOT

from brainsonfire.events import Lane
from brainsonfire.game import BestScores, Replay, save_score


def test_scores_of_all_signals_stay_apart_and_join_those_of_earlier_releases(home):
    replay = Replay.read(ROOT / "tests/fixtures/v1/replay.json")
    key = {"song": replay.song, "artist": replay.artist, "difficulty": replay.difficulty}
    earlier = key | {"input": "eeg", "assisted": False, "score": 900}
    (home / "scores.json").write_text(
        json.dumps({"format": "brainsonfire-scores", "format_version": 2, "best": [earlier]})
    )

    def best_before(signals):
        return save_score(replay.model_copy(update={"input": "eeg", "signals": signals}))

    assert [best_before(signals) for signals in ("brain", "all", "brain")] == [None, 900, 100]
    assert {best.signals: best.score for best in BestScores.load().best} == {
        "all": 900,
        "brain": 100,
    }
    assert json.loads((home / "scores.json").read_text())["format_version"] == 4


def test_scores_of_different_hit_windows_are_not_compared(home):
    replay = Replay.read(ROOT / "tests/fixtures/v1/replay.json")
    before = [save_score(replay.model_copy(update={"hit_window_ms": ms})) for ms in (125, 130, 125)]
    assert before == [None, None, 100]


def test_mashing_both_keys_hits_every_note_but_has_a_low_accuracy():
    replay = Replay.read(ROOT / "tests/fixtures/v1/replay.json")
    mashed = [(tenth / 10, lane) for tenth in range(100) for lane in Lane]
    tally = replay.model_copy(update={"hits": mashed}).tally()
    assert tally.hits == tally.notes
    assert tally.accuracy == tally.notes / len(mashed)
