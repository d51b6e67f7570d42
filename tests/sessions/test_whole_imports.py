"""An import or a simulation is whole or absent, however its writing ends."""

import errno
from pathlib import Path

import numpy as np
import pytest

from brainsonfire.eeg import Channel, Movement, Recording, Role
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions import (
    Session,
    _block_writer,
    add_imported_block,
    delete_superseded_imports,
    writing,
)
from brainsonfire.simulation import add_simulated_block

CHANNELS = tuple(Channel(name, name, Role.EEG) for name in ("C3", "Cz", "C4"))
STROKES = [Movement(float(time), Lane.LEFT) for time in range(1, 9)]
FOLDER = Path("s1")


def recording(seed=0):
    samples = np.random.default_rng(seed).normal(0, 10, (1280, 3)).astype("f4")
    return Recording.of_array(samples, 128, CHANNELS).with_movements(STROKES)


def add_import(session):
    add_imported_block(session, "real", recording())


def add_simulation(session):
    add_simulated_block(session, "imagined", recording(), STROKES)


def left_open(settings, add, events, signal_share=1.0):
    """A block as a kill leaves it, with only so many events."""
    with writing(FOLDER, settings) as session:
        add(session)
        session.mark(session.blocks[0], "open")
    log, data = FOLDER / "block-01/events.jsonl", FOLDER / "block-01/eeg.eeg"
    log.write_bytes(b"".join(log.read_bytes().splitlines(True)[:events]))
    data.write_bytes(data.read_bytes()[: int(signal_share * data.stat().st_size)])
    return Session(FOLDER)


@pytest.mark.parametrize("add", [add_import, add_simulation])
@pytest.mark.parametrize(("events", "signal_share"), [(0, 0.0), (0, 0.4), (0, 1.0), (4, 1.0)])
def test_a_block_without_all_its_strokes_is_left_out(settings, add, events, signal_share):
    session = left_open(settings, add, events, signal_share)
    assert session.recordings() == session.conditions == []
    assert "block-01 is left out" in session.remarks[0]


@pytest.mark.parametrize("add", [add_import, add_simulation])
def test_a_block_whose_signal_was_cut_short_later_is_used(settings, add):
    (used,) = left_open(settings, add, len(STROKES), 0.45).recordings()
    assert [movement.time for movement in used.movements] == pytest.approx([1, 2, 3, 4])


@pytest.mark.parametrize(("seed", "remaining"), [(0, 1), (1, 2)])
def test_importing_again_deletes_only_a_leftover_of_the_same_signal(settings, seed, remaining):
    left_open(settings, add_import, 0, 0.4)
    with writing(FOLDER, settings) as session:
        add_imported_block(session, "real", recording(seed))
        delete_superseded_imports(session)
    assert len(list(FOLDER.glob("block-*"))) == len(Session(FOLDER).manifest.blocks) == remaining
    assert [len(used.movements) for used in Session(FOLDER).recordings()] == [len(STROKES)]


@pytest.mark.parametrize("add", [add_import, add_simulation])
@pytest.mark.parametrize("full_at", ["eeg.eeg", "events.jsonl"])
def test_a_full_disk_leaves_none_of_the_blocks(settings, monkeypatch, add, full_at):
    write_out = _block_writer._AppendFile.write_out

    def write_until_full(self):
        if self.unwritten and Path(self.file.name).match(f"block-03/{full_at}"):
            raise OSError(errno.ENOSPC, "No space left on device")
        write_out(self)

    monkeypatch.setattr(_block_writer._AppendFile, "write_out", write_until_full)
    with writing(FOLDER, settings) as session:
        add(session)
        with pytest.raises(BofError, match="No space"), session.all_or_nothing():
            add(session)
            add(session)
    assert [block.name for block in Session(FOLDER).manifest.blocks] == ["block-01"]
    assert [folder.name for folder in FOLDER.glob("block-*")] == ["block-01"]
