"""CONTRIBUTING.md's steps for adding a study, with the very file and line that it shows."""

import csv
import json
import re
from ast import literal_eval
from pathlib import Path
from textwrap import dedent

import numpy as np
import pytest
from helpers import ROOT

from brainsonfire.analysis import studies
from brainsonfire.analysis.studies._table import STUDIES
from brainsonfire.eeg import Channel, Role
from brainsonfire.flows.offline import report_sessions
from brainsonfire.sessions import writing


def record_a_minute(code, movements, settings):
    """Of toes, on a cap that no other study can use."""
    with writing(Path(code), settings, code) as session:
        block = session.begin_block("toes", "song", 128, [Channel("Cz", "Cz", Role.EEG)])
        block.add_made_samples(np.random.default_rng(movements).normal(0, 10, (60 * 128, 1)))
        for number in range(movements):
            block.add_event("note", 5.0 + number, lane="right")
        block.close()
        session.mark(block.block, "kept")
    return Path(code)


def test_one_file_and_one_line_put_a_study_in_every_part_of_the_report(
    settings, tmp_path, monkeypatch
):
    steps = (ROOT / "CONTRIBUTING.md").read_text("utf-8").partition("**A study,**")[2]
    Path("_pace.py").write_text(dedent(re.search(r"```python\n(.*?)```", steps, re.DOTALL)[1]))
    monkeypatch.setattr(studies, "__path__", [*studies.__path__, str(tmp_path)])
    monkeypatch.setitem(
        STUDIES, *literal_eval("{" + steps.split("line, `")[1].split("`")[0] + "}").popitem()
    )

    folders = [record_a_minute("P01", 10, settings), record_a_minute("P02", 24, settings)]
    page = report_sessions(folders, Path("out"), None, None, settings, lambda *_: None).page

    document = json.loads(Path("out/report.json").read_text("utf-8"))
    paces = [one["conditions"]["toes"]["pace"] for one in (*document["participants"], document)]
    assert paces == [{"strokes_per_min": pytest.approx(pace)} for pace in (10, 24, 17)]
    with Path("out/report.csv").open(encoding="utf-8-sig") as table:
        rows = [row for row in csv.DictReader(table) if row["method"] == "pace"]
    assert {row["measure"] for row in rows} == {"pace.strokes_per_min"}
    assert {r["participant"]: r["value"] for r in rows} == {
        "P01": "10",
        "P02": "24",
        "average": "17",
    }
    words = " ".join(re.sub(r"<[^>]*>", " ", page.read_text("utf-8")).split())
    assert "Pace Method measure value pace strokes_per_min 24" in words
    assert "P01 (P01) 10 P02 (P02) 24 Group average (2 people) 17" in words
