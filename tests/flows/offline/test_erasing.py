"""`bof erase`: all of one person goes, and not a byte of anybody else."""

import json
import os
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from helpers import BOF, ROOT, bof

from brainsonfire.decoding import TrainedBlock, load_model, save_model
from brainsonfire.eeg import fingerprint
from brainsonfire.errors import BofError
from brainsonfire.flows.live import choose_model
from brainsonfire.flows.offline import decode_file, erase, plan_erasure
from brainsonfire.game import BestScores, Replay, save_replay, save_score
from brainsonfire.sessions import Person, Session, assign_code, locked, writing

FIXTURES = ROOT / "tests" / "fixtures"


def names_in(folder):
    return [path.name for path in Path(folder).iterdir()]


def snapshot(folder="."):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in files if not path.name.endswith(".lock")}


@pytest.fixture
def record(settings):
    """Make a session with a block of noise of its own, and a model of that."""
    random = np.random.default_rng(0)
    channels = Session(FIXTURES / "v1/s1").blocks[0].channel_layout()

    def make(folder, code, tag=""):
        with writing(Path(folder), settings, usual=Person(code, tag)) as session:
            writer = session.begin_block("real", "song", 100, channels)
            writer.add_made_samples(random.normal(size=(200, len(channels))))
            writer.close()
            session.mark(writer.block, "kept")
        write_model(f"{folder}/model.npz", code, folder)

    return make


def write_model(path, code, *sessions):
    model = load_model(FIXTURES / "v2/tuned/model.npz")
    signals = [signal for folder in sessions for signal in Session(folder).recordings()]
    model.card.participant = code
    model.card.blocks = [TrainedBlock(fingerprint=fingerprint(signal)) for signal in signals]
    save_model(model, Path(path))


def write_report(folder, *people):
    Path(folder, "figures").mkdir(parents=True)
    entries = [{"participant": code, "session": session} for code, session in people]
    Path(folder, "report.json").write_text(json.dumps({"participants": entries}))
    for name in "report.html", "report.csv", "figures/1-real-lrp.svg":
        Path(folder, name).write_text("results")


def play(player, opponent=None):
    alone = Replay.read(FIXTURES / "v1/replay.json")
    second = opponent and alone.model_copy(update={"player": opponent, "hits": alone.hits[:1]})
    replay = alone.model_copy(update={"player": player, "opponent": second})
    for part in replay.players():
        save_score(part)
    return save_replay(replay)


@pytest.fixture
def erased(settings):
    """Erase somebody. Gives the paths that were named as left."""

    def run(code, *folders):
        plan = plan_erasure(code, list(map(Path, folders)), settings)
        erase(plan, settings)
        return {item.path.relative_to(Path.cwd()).as_posix() for item in plan.left}

    return run


def test_all_of_one_person_goes_and_nothing_else(record, erased, home, settings):
    record("data/s1", "P01")
    record("data/s2", "P02")
    record("elsewhere/day-two", "P01")
    write_model("data/s2/earlier-models/model-1.npz", "P02+P01", "data/s2", "data/s1")
    write_model("data/s2/earlier-models/model-2.npz", "P02", "data/s2", "data/s1")  # as in format 2
    write_report("out/group", ("P01", "s1"), ("P02", "s2"))
    write_report("out/second", ("P02", "s2"))
    Path("out/bids/sub-P01").mkdir(parents=True)
    Path("out/bids/sub-P010").mkdir()
    others = snapshot("data/s2") | snapshot("out")
    write_model("data/s1/earlier-models/model-1.npz", "P01+P02", "data/s1", "data/s2")
    write_model("data/s2/earlier-models/model-3.npz", "P01", "data/s1")
    write_model("out/saved.npz", "", "elsewhere/day-two")
    write_report("data/s1/report", ("P01", "s1"))
    write_report("data/s2/report", ("P02", "s2"), ("P01", "s1"))
    write_report("out/first", ("P01", "s1"))
    Path("data/s1/.model.npz.77.part").write_bytes(b"cut off")

    assert erased("p01", "out") == {
        "data/s2/earlier-models/model-1.npz",
        "data/s2/earlier-models/model-2.npz",
        "out/group",
        "out/bids/sub-P01",
    }
    assert snapshot("data") | snapshot("out") == others
    assert names_in("data") == ["s2"] and not names_in("elsewhere")
    register = json.loads((home / "participants.json").read_text())
    assert register["folders"] == [str(Path("data/s2").resolve())]
    with writing(Path("data/s1"), settings) as newcomer:
        assert newcomer.participant == "P03"


def test_the_other_players_part_of_a_duel_stays(erased):
    alone, other = play("P01"), play("P02")
    duels = play("P01", "P02"), play("P02", "P01")
    parts = Replay.read(duels[0]).opponent.summary(), Replay.read(duels[1]).summary()
    before = other.read_bytes()
    assert not erased("P01")
    assert not alone.exists() and other.read_bytes() == before
    for duel, part in zip(duels, parts):
        assert [kept.summary() for kept in Replay.read(duel).players()] == [part]
    assert [best.player for best in BestScores.load().best] == ["P02"]


def test_what_the_program_did_not_write_is_named_and_left(record, erased):
    record("data/s1", "P01")
    record("data/s1/inner", "P02")
    Path("outside").mkdir()
    for name in "data/s1/notes.txt", "data/s1/block-01/ica.fif", "outside/model-1.npz":
        Path(name).write_text("mine")
    with suppress(OSError):
        Path("data/s1/earlier-models").symlink_to(Path("outside").resolve())
    links = ["earlier-models"] if Path("data/s1/earlier-models").is_symlink() else []
    assert links or os.name == "nt"  # where few users may make one
    shutil.copy("data/s1/inner/model.npz", "data/s1/model.npz")
    inner = snapshot("data/s1/inner")
    names = "notes.txt", "block-01/ica.fif", "inner", *links, "model.npz"
    assert erased("P01") == {f"data/s1/{name}" for name in names}
    assert all(Path("data/s1", name).exists() for name in names)
    assert names_in("data/s1/block-01") == ["ica.fif"]
    assert snapshot("data/s1/inner") == inner and Path("outside/model-1.npz").exists()


def test_two_people_with_one_code_are_not_guessed_between(record, erased):
    record("data/a", "P01", "aaaa")
    record("data/b", "P01", "bbbb")
    write_report("data/b/report", ("P01", "b"))
    replay, other = play("P01"), snapshot("data/b")
    write_model("data/b/earlier-models/model-1.npz", "P01", "data/a")
    for named in [], ["data"], ["data/a", "data/b"]:
        with pytest.raises(BofError, match="2 different people"):
            erased("P01", *named)
    assert erased("P01", "data/a") == {"data/b", "home/scores.json", f"home/replays/{replay.name}"}
    assert snapshot("data") == other and replay.exists()


def test_a_corrected_code_is_followed_unless_it_is_somebody_elses(record, erased):
    record("data/a", "P05")
    record("data/b", "P06")
    record("data/c", "P06")
    own, doubtful = play("P05"), play("P06")
    assign_code([Path("data/a"), Path("data/b")], "P08")
    assert f"home/replays/{doubtful.name}" in erased("P08")
    assert names_in("data") == ["c"] and Path("data/c/model.npz").exists()
    assert doubtful.exists() and not own.exists()


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_sessions_of_earlier_releases(version, erased, home):
    shutil.copytree(FIXTURES / version / "s1", "old/s1")
    shutil.copy(FIXTURES / version / "tuned/model.npz", "old/s1")
    shutil.copy(FIXTURES / version / "tuned/model.npz", "old/copy.npz")
    shutil.copy(FIXTURES / version / "scores.json", home)
    assert not erased("P01", "old")
    assert not names_in("old")
    assert (home / "scores.json").read_bytes() == (FIXTURES / version / "scores.json").read_bytes()
    assert json.loads((home / "participants.json").read_text())["codes"] == ["P01"]


def test_a_block_that_their_model_played_opens_and_says_why_it_cannot_be_repeated(
    record, erased, settings
):
    record("data/s1", "P01")
    shutil.copytree(FIXTURES / "v2/s1", "data/guest")
    manifest = Path("data/guest/session.json")
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"participant": "P02"}))
    kept = snapshot("data/guest")
    del kept[Path("data/guest/block-01/decoder-1.npz")]
    assert not erased("P01")
    assert snapshot("data") == kept
    assert Session("data/guest").recordings()[0].n_samples
    file = Path("data/guest/block-01/eeg.vhdr")
    with pytest.raises(BofError, match=r"decoder-1.npz, is gone, as after `bof erase`"):
        list(decode_file(choose_model(Path("data/guest"), None), file, False, settings, print))


def test_data_that_came_after_the_list_was_shown_stops_it(record, settings):
    record("data/s1", "P01")
    plan = plan_erasure("P01", [], settings)
    record("data/s1", "P01")
    before = snapshot()
    with pytest.raises(BofError, match="changed meanwhile"):
        erase(plan, settings)
    assert snapshot() == before


def test_the_command_deletes_only_when_told_to_and_nobody_is_writing(record):
    record("data/s1", "P01")
    play("P01")
    before = snapshot()
    unasked = bof("erase", "P01", "--json", input="y\n", status=2)
    assert "--yes" in unasked.stderr and not json.loads(unasked.stdout)["erased"]
    with locked(Path("data/s1")):
        assert "is writing to" in bof("erase", "P01", "--yes", status=2).stderr
    assert snapshot() == before
    done = json.loads(bof("erase", "P01", "--folder", "data", "--yes", "--json").stdout)
    assert done["erased"] and not names_in("data")
    assert [item["kind"] for item in done["found"]] == ["session", "scores", "replay"]


@pytest.mark.parametrize(("answer", "stays"), [(b"\n", True), (b"y\n", False)])
def test_on_a_terminal_it_asks(record, answer, stays):
    record("data/s1", "P01")
    keyboard, terminal = pytest.importorskip("pty").openpty()
    os.write(keyboard, answer)
    subprocess.run([*BOF, "erase", "P01"], stdin=terminal, check=True, timeout=100)
    os.close(keyboard)
    os.close(terminal)
    assert Path("data/s1").exists() == stays
