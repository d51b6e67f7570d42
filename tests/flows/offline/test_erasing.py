"""`bof erase`: all of one person goes, and not a byte of anybody else."""

import hashlib
import itertools
import json
import os
import random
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
from brainsonfire.flows.offline import (
    decode_file,
    erase,
    export_sessions,
    forget_sessions,
    plan_erasure,
)
from brainsonfire.game import BestScores, Replay, save_replay, save_score
from brainsonfire.sessions import Person, Register, Session, assign_code, locked, writing

FIXTURES = ROOT / "tests" / "fixtures"


def names_in(folder):
    return [path.name for path in Path(folder).iterdir()]


def snapshot(folder="."):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in files if not path.name.endswith(".lock")}


@pytest.fixture
def record(settings):
    """Make a session with a block of noise of its own, and a model of that."""
    noise = np.random.default_rng(0)
    channels = Session(FIXTURES / "v1/s1").blocks[0].channel_layout()

    def make(folder, code, tag=""):
        with writing(Path(folder), settings, usual=Person(code, tag)) as session:
            writer = session.begin_block("real", "song", 100, channels)
            writer.add_made_samples(noise.normal(size=(200, len(channels))))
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
    figures = {"1-real-lrp.svg": hashlib.sha256(b"results").hexdigest()}
    entries = [{"participant": code, "session": session} for code, session in people]
    Path(folder, "report.json").write_text(
        json.dumps({"participants": entries, "figure_files": figures})
    )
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
        return {item.path.relative_to(Path.cwd()).as_posix() for item in plan.not_deleted}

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
    assert [entry.folder for entry in Register.load().sessions] == [str(Path("data/s2").resolve())]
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


def test_erasing_again_spares_the_one_who_is_left_with_the_code(record, erased, settings):
    record("data/a", "P01", "aaaa")
    record("data/b", "P01", "bbbb")
    Path("data/b/notes.txt").write_text("mine")
    erased("P01", "data/b")
    before = snapshot("data")
    for named in [], ["data/b"], ["data"]:
        with pytest.raises(BofError, match="erased earlier"):
            erased("P01", *named)
    assert snapshot("data") == before
    erased("P01", "data/a")
    assert names_in("data") == ["b"]


def test_a_named_session_that_is_not_theirs_stops_it(record, settings):
    record("data/a", "P01")
    record("data/b", "P02")
    Path("empty").mkdir()
    for named in "data/b", "empty":
        with pytest.raises(BofError, match="not certain who is meant"):
            plan_erasure("P01", [], settings, [Path(named)])


def test_an_unplugged_disk_is_named_and_erased_later(record, erased, settings):
    for folder in "data/s1", "usb/day-2", "lost/day-3":
        record(folder, "P07")
    Path("usb").rename("unplugged")
    shutil.rmtree("lost")
    record("data/s2", "P08")
    done = bof("erase", "P07", "--yes", "--json", status=2)
    assert "day-2" in done.stderr and "Deleted." not in done.stderr
    assert not json.loads(done.stdout)["complete"] and names_in("data") == ["s2"]
    Path("unplugged").rename("usb")
    assert erased("P07") == {"lost/day-3"} and not names_in("usb")
    with pytest.raises(BofError, match="not a missing session"):
        forget_sessions([Path("data/s2")], settings)
    forget_sessions([Path("lost/day-3")], settings)
    assert not erased("P07")


@pytest.mark.parametrize("damage", ["", "{", '{"format": "brainsonfire-participants"}'])
def test_a_register_that_cannot_be_read_is_not_taken_as_empty(record, home, settings, damage):
    record("data/s1", "P01")
    (register := home / "participants.json").write_text(damage)
    record("data/s2", "P02")
    with pytest.raises(BofError, match="--participant"), writing(Path("data/s3"), settings):
        pass
    with pytest.raises(BofError, match="nothing was deleted"):
        plan_erasure("P01", [], settings)
    plan = plan_erasure("P01", [], settings, [Path("data/s1")])
    erase(plan, settings)
    assert [item.path for item in plan.unresolved] == [register]
    assert register.read_text() == damage and not Path("data/s1").exists()


def test_registers_of_both_formats_open_whole(record, home):
    record("data/s1", "P01", "aaaa")
    old = json.loads((FIXTURES / "v3/participants.json").read_text())
    (home / "participants.json").write_text(json.dumps(old | {"folders": ["data/s1", "away"]}))
    assert [entry.person for entry in Register.load().sessions] == [("P01", "aaaa"), ("", "")]
    new = Register.read(FIXTURES / "v4/participants.json")
    assert (new.sessions[0].person, new.erased[0].person) == (("P07", ""), ("P01", "5f3a9c01"))


def test_exports_keep_namesakes_apart_and_are_named_wherever_they_went(record, erased):
    record("data/a", "P01", "aaaa")
    record("data/b", "p-01")
    with pytest.raises(BofError, match="got that code separately"):
        export_sessions([Path("data/a"), Path("data/b")], None, Path("both"))
    export_sessions([Path("data/a")], None, Path("far/away"))
    assert erased("P01") == {"far/away/sub-P01"}


def test_an_erasure_that_is_cut_off_anywhere_is_finished_by_the_next(record, erased, monkeypatch):
    def cut_off(real):
        def step(path, **options):
            if not path.name.endswith(".part") and next(steps) == last:
                raise KeyboardInterrupt
            real(path, **options)

        return step

    for last in itertools.count():
        code, steps = f"P{last + 1}", itertools.count()
        record("far/s1", code)
        write_report("far/s1/report", (code, "s1"))
        with monkeypatch.context() as patch, suppress(KeyboardInterrupt):
            patch.setattr(Path, "unlink", cut_off(Path.unlink))
            patch.setattr(Path, "rmdir", cut_off(Path.rmdir))
            erased(code)
            break
        assert not erased(code) and not names_in("far")
    assert last > 10


@pytest.mark.parametrize("seed", range(30))
def test_exactly_that_persons_files_go_or_it_says_why_not(record, settings, seed):
    """Sessions are copied, moved, unplugged and damaged at random, among the user's own files."""
    chance = random.Random(seed)
    people = [("P01", "aaaa"), ("P01", "bbbb"), ("P02", "cccc"), ("P03", "")]
    owners, users_own, named_as = {}, set(), {}
    for number, person in enumerate(chance.choices(people, k=5)):
        folder = Path(chance.choice(["data", "data/deep", f"disk-{number}"]), f"day-{number}")
        record(folder, *person)
        write_report(folder / "report", (person[0], folder.name))
        named_as[number] = folder
        owners[number] = person
    places = []  # each session's folder now, its owner, and its folder in the register
    for number, registered in named_as.items():
        folder, outcome = registered, chance.choice(["stays"] * 3 + ["copy", "move", "away", "bad"])
        if outcome == "copy":
            copy = shutil.copytree(folder, Path(f"data/copy-{number}"))
            places.append((copy, owners[number], copy))
        elif outcome in ("move", "away"):
            folder = Path("data" if outcome == "move" else "unplugged", f"moved-{number}")
            folder.parent.mkdir(exist_ok=True)
            registered.rename(folder)
        elif outcome == "bad":
            (folder / "session.json").write_text("{")
        places.append((folder, owners[number], registered))
        for name in chance.sample(["notes.txt", "block-01/x.fif", "report/figures/1-cap.svg"], 1):
            (folder / name).write_text("mine")
            users_own.add(folder / name)

    def stored():
        return {path: data for path, data in snapshot().items() if path.parts[0] != "home"}

    def can_be_reached(folder):
        manifest = folder / "session.json"
        return folder.parts[0] != "unplugged" and manifest.read_text() != "{"

    folder, person, _ = chance.choice(places)
    named = [folder] if can_be_reached(folder) and chance.random() < 0.7 else []
    own = [place for place in places if place[1] == person]
    reached = {place[0] for place in own if can_be_reached(place[0])}
    has_namesake = len({owner for owner in owners.values() if owner[0] == person[0]}) > 1
    before = stored()
    if has_namesake and not named:
        with pytest.raises(BofError, match="different people"):
            plan_erasure(person[0], [], settings)
        return
    plan = plan_erasure(person[0], [], settings, named)
    erase(plan, settings)
    kept = {
        path: data
        for path, data in before.items()
        if path in users_own or reached.isdisjoint(path.parents)
    }
    assert stored() == kept
    out_of_reach = {registered.resolve() for now, _, registered in own if now not in reached}
    assert {item.path for item in plan.unresolved} == out_of_reach
    for again in named, []:
        with suppress(BofError):
            erase(plan_erasure(person[0], again, settings), settings)
        assert stored() == kept
