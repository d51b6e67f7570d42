import json
import shutil
from pathlib import Path

from helpers import ROOT, as_raw, bof, bof_json, refusal, simulated


def test_import_expands_its_files_in_order_but_no_event_code():
    folder = Path("day [1]")
    folder.mkdir()
    for name, notes in ("B_raw.fif", 6), ("a_raw.fif", 3):
        raw = as_raw(simulated(0, notes=notes)).pick(["C3", "Cz", "C4"])
        raw.annotations.description = raw.annotations.description.astype("U8")
        raw.annotations.description[:] = "day*"
        raw.save(folder / name, verbose="error")
    result = bof_json("import", folder / "?_*.fif", "--session", "s1", "--left", "day*")
    assert [block["left"] for block in result["blocks"]] == [3, 6]


def test_an_option_that_takes_folders_expands_them_too():
    for name in ("s1", "s2", "other"):
        shutil.copytree(ROOT / "tests/fixtures/v1/s1", Path("lab", name))
    bof("participant", "P09", "--session", "lab/s*")
    manifests = sorted(Path("lab").glob("*/session.json"))
    changed = [json.loads(path.read_bytes())["participant"] == "P09" for path in manifests]
    assert changed == [False, True, True]


def test_a_pattern_that_matches_nothing_is_named():
    assert "matches *.bdf" in refusal("import", "*.bdf", "--session", "s1")
    assert not Path("s1").exists()
