import json

from helpers import ROOT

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
