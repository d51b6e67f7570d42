import json
import shutil
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pytest
from helpers import ROOT, bof_json

from brainsonfire.eeg import Channel, Movement, Recording, Role
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.flows.offline import export_sessions, import_files
from brainsonfire.sessions import (
    EventChoice,
    Person,
    Session,
    add_imported_block,
    known_sessions,
    writing,
)

pytest.importorskip("mne_bids")
CHANNELS = tuple(Channel(name, name, Role.EEG, 1.0) for name in ("C3", "Cz", "C4"))


@pytest.fixture
def make(settings):
    """Makes a session of four seconds, each time with another signal."""
    random = np.random.default_rng(0)

    def session(folder, person=("P01", ""), simulated=False):
        samples = random.normal(0, 10, (512, 3)).astype("f4")
        signal = Recording(
            sfreq=128, channels=CHANNELS, n_samples=512, read=lambda a, b: samples[a:b]
        )
        with writing(Path(folder), settings, usual=Person(*person)) as writer:
            hit = replace(signal, movements=(Movement(1.0, Lane.LEFT),))
            add_imported_block(writer, "real", hit, simulated)
        return folder

    return session


def bids(*folders):
    return export_sessions(list(map(Path, folders)), Path("out"), None).files


def refused(*folders):
    with pytest.raises(BofError) as error:
        bids(*folders)
    return str(error.value)


def imported(files, settings, left=()):
    choice = EventChoice({Lane.LEFT: list(left), Lane.RIGHT: []})
    import_files(list(map(Path, files)), [], choice, "real", Path("again"), "", settings, print)
    return Session("again")


def exported():
    return sorted(path.relative_to("out").as_posix() for path in Path("out").glob("sub-*/ses-*"))


def all_of(folder):
    files = [path for path in Path(folder).rglob("*") if path.is_file()]
    return b"".join(bytes(path) + path.read_bytes() for path in files).lower()


def test_eeglab_gets_notes_and_boundaries_and_mne_keeps_its_annotations(settings):
    with writing(Path("Alice"), settings, "P01") as session:
        writer = session.begin_block("real", "song", 128, CHANNELS)
        for gap in (0, 1):
            writer.add_made_samples(np.random.default_rng(gap).normal(0, 10, (256, 3)), gap)
        writer.add_event("note", 1.0, lane="left")
        writer.add_event("hit", 1.25, lane="left")
        writer.close()
    own = mne.io.read_raw("Alice/block-01/eeg.vhdr", verbose="error")
    assert list(own.annotations.description) == ["Stimulus/left", "Response/left", "BAD/break"]

    (header,) = bof_json("export", "--session", "Alice", "--eeglab", "out")["files"]
    assert Path(header) == Path("out/sub-P01/P01_01_block-01_real.vhdr")
    lines = Path(header).with_suffix(".vmrk").read_text().partition("[Marker Infos]\n")[2]
    fields = [line.partition("=")[2].split(",") for line in lines.splitlines()]
    # EEGLAB's rule for an event's type.
    events = [("boundary" if f[0] == "New Segment" else f[1], int(f[2])) for f in fields]
    assert events == [("boundary", 1), ("note_left", 129), ("left", 161), ("boundary", 257)]
    assert (mne.io.read_raw(header, verbose="error").get_data() == own.get_data()).all()
    assert b"alice" not in all_of("out")
    with pytest.raises(BofError, match="not empty"):
        export_sessions([Path("Alice")], None, Path("out"))

    for recording in imported([header, "Alice/block-01/eeg.vhdr"], settings).recordings():
        assert recording.breaks == (256,)
        assert [m.time for m in recording.movements if m.usable] == pytest.approx([1.25])


@pytest.mark.parametrize("first_is_simulated", [False, True])
def test_real_and_simulated_eeg_never_share_a_data_set(make, first_is_simulated):
    make("s1", simulated=first_is_simulated)
    make("s2", ("P02", ""), simulated=not first_is_simulated)
    assert "of its own" in refused("s1", "s2")
    assert not Path("out").exists()
    bids("s1")
    name = json.loads(Path("out/dataset_description.json").read_text())["Name"]
    assert ("simulated" in name) == first_is_simulated
    assert "of its own" in refused("s2")
    next(Path("out").rglob("*_eeg.json")).write_text("{}")  # as earlier releases left it
    assert "of its own" in refused("s2")
    assert "not overwritten" in refused("s1")
    make("s1", simulated=not first_is_simulated)
    assert "both real and simulated" in refused("s1")


@pytest.mark.parametrize("simulated", [False, True])
def test_our_own_files_keep_their_kind_when_imported(make, settings, simulated):
    make("s1", simulated=simulated)
    files = bids("s1")
    files += export_sessions([Path("s1")], None, Path("lab")).files
    header = Path("s1/block-01/eeg.vhdr")
    header.write_bytes(header.read_bytes().replace(b"; Simulated EEG\n", b""))  # as in version 2
    again = imported([*files, header], settings, ["1", "left"])
    assert [block.simulated for block in again.blocks] == [simulated] * 3


def test_sessions_get_labels_of_their_own_without_their_folders_names(make):
    bids(make("Alice Smith"), "Alice Smith", make("s1"))
    bids(make("alice-2", ("p01", "")), make("laptop/s1"))
    assert exported() == [f"sub-P01/ses-{label}" for label in ("01", "02", "03", "s1")]
    assert b"alice" not in all_of("out")
    shutil.move("Alice Smith", "s9")
    assert "ses-01, which is not overwritten" in refused("s9")
    shutil.rmtree("out/sub-P01/ses-01")
    bids("s9")
    assert "sub-P01/ses-s9" in exported()


@pytest.mark.parametrize("other", [("P01", "bbbbbbbb"), ("P-01", "")])
def test_two_people_never_become_one_subject(make, other):
    bids(make("s1", ("P01", "aaaaaaaa")))
    assert "bof participant" in refused(make("s2", other))
    assert exported() == ["sub-P01/ses-s1"]


def test_other_folders_names_leave_an_old_manifest_but_are_still_found(make, settings):
    folder = shutil.copytree(ROOT / "tests/fixtures/v2/s1", Path("new/s1"))
    manifest = json.loads((folder / "session.json").read_text())
    (folder / "session.json").write_text(json.dumps(manifest | {"learns_with": ["../../Alice"]}))
    shutil.copytree(ROOT / "tests/fixtures/v1/s1", "Alice")
    with writing(folder, settings) as session:
        session.save()
    assert b"alice" not in all_of(folder)
    assert Path("Alice").resolve() in [session.folder for session in known_sessions(settings)]
