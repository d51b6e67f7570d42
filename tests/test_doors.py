import importlib
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

from helpers import ROOT, need


def test_every_name_that_the_manual_promises_can_be_imported():
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    rows = re.findall(r"^\| `(brainsonfire[.\w]*)` \| (.*) \|$", page, re.MULTILINE)
    assert len(rows) > 10
    for module, names in rows:
        for name in re.findall(r"\w+", names):
            assert hasattr(importlib.import_module(module), name), f"{module}.{name}"


def test_the_files_that_the_architecture_names_are_there():
    named = re.findall(
        r"`(\w+/[\w/]+\.py)`", (ROOT / "docs" / "architecture.md").read_text("utf-8")
    )
    assert len(named) > 10
    assert [name for name in named if not (ROOT / "brainsonfire" / name).exists()] == []


def test_the_linter_catches_an_import_that_goes_around_a_door():
    linter = shutil.which("lint-imports", path=sysconfig.get_path("scripts")) or "lint-imports"
    need(linter)
    for folder in ("brainsonfire", "scripts"):
        shutil.copytree(ROOT / folder, folder)
    shutil.copy(ROOT / "pyproject.toml", ".")
    Path("brainsonfire/flows/_sneak.py").write_text("import brainsonfire.eeg._channels")
    done = subprocess.run([linter], capture_output=True, text=True)
    assert done.returncode == 1
    assert "flows._sneak imports brainsonfire.eeg._channels" in done.stdout
