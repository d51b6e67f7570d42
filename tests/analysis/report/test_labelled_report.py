"""Stored sessions with labels, all the way to the report's files."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from brainsonfire.analysis.report._group_figures import _erp, _potential_map, series_of
from brainsonfire.analysis.studies import TIMES, Findings, Part, Potentials, Study, groups_of
from brainsonfire.decoding.recipes import _band_view, _paper
from brainsonfire.decoding.signal import _frontend, _resample
from brainsonfire.eeg import Channel, Role
from brainsonfire.events import Lane
from brainsonfire.flows.offline import report_sessions
from brainsonfire.sessions import Live, writing

ODD = "=_<script>../a.b $x^$ \u901f"
LIVE = Live(
    truth=None,
    model="my-lda",
    outside=True,
    participant="",
    trained_on=["real"],
    predicted={},
    tolerance_seconds=0.125,
    assisted=False,
)


def record(code, settings, songs):
    """Rest, and songs of ten notes played by EEG. Each is a label, a step and its hits."""
    rng, cap = np.random.default_rng(int(code[1:])), [Channel("Cz", "Cz", Role.EEG)]
    with writing(Path(code), settings, code) as session:
        for label, step, hits in [("baseline", 9, None), *songs]:
            condition, live, notes = ("rest", None, 0) if hits is None else ("play", LIVE, 10)
            block = session.begin_block(condition, "s", 128, cap, label=label, step=step, live=live)
            block.add_made_samples(rng.normal(0, 10, (15 * 128, 1)))
            for note in range(notes):
                block.add_event("note", 2.0 + note, lane="right")
                if note < hits:
                    block.add_event("decision", 2.0 + note, lane="right", delay=0.05, p=0.9)
            block.close()
            session.mark(block.block, "kept")
    return Path(code)


def test_labelled_songs_reach_every_file_and_labels_stay_text(settings):
    folders = [
        record("P01", settings, [("slow", 0, 1), ("slow", 0, 8), (ODD, 1, 2)]),
        record("P02", settings, [(ODD, 0, 4), ("slow", 1, 10)]),
        record("P03", settings, []),
    ]
    page = report_sessions(folders, Path("out"), None, None, settings, lambda *_: None).page
    report = json.loads(Path("out/report.json").read_text("utf-8"))
    rates = {label: of["live"]["notes_hit_rate"] for label, of in report["labels"].items()}
    assert rates == pytest.approx({"slow": 0.9, ODD: 0.3})
    assert list(report["conditions"]) == ["play"]
    assert report["conditions"]["play"]["live"]["notes_hit_rate"] == pytest.approx(0.6)
    assert [song["label"] for song in report["live"]] == ["slow", "slow", ODD, ODD, "slow"]
    assert report["label_tests"][0]["difference"] == pytest.approx(-0.6)
    methods = report["participants"][1]["methods_paragraph"]
    assert all(words in methods for words in ("rest (1)", '"slow" (1)', "my-lda", "two-sided"))
    assert "recipe" not in methods
    with Path("out/report.csv").open(encoding="utf-8-sig") as table:
        means = {
            row["label"]: row["value"]
            for row in csv.DictReader(table)
            if (row["participant"], row["measure"]) == ("average", "live.notes_hit_rate")
        }
    assert means == {"": "0.6", "slow": "0.9", f"'{ODD}": "0.3"}
    text = page.read_text("utf-8")
    assert "<script>" not in text
    assert "&lt;script&gt;" in text
    assert "results under two labels: P03" in text
    figures = sorted(path.name for path in Path("out/figures").iterdir())
    assert figures == ["group-conditions-measures.svg", "group-labels-measures.svg"]
    drawn = "".join(ElementTree.parse("out/figures/group-labels-measures.svg").getroot().itertext())
    assert "<script>" in drawn
    assert "Simulated" not in drawn


def test_averages_count_each_person_once_and_match_electrodes_by_name():
    def study(code, **levels):
        erps = {"left": np.tile(list(levels.values()), (len(TIMES), 1))}
        found = Findings(9, {"": Potentials(list(levels), erps)})
        return Study("s", code, False, [], {"real": found})

    twice = [study("P1", C3=1.0, C4=9.0), study("P1", C4=9.0, C3=3.0)]
    (group,) = groups_of([*twice, study("P2", Oz=5.0, C3=6.0, C4=1.0), study("P3", C3=0.0, C4=2.0)])
    (real,) = series_of(group, [Part("real")])
    assert real.waves(lambda found: _erp(Lane.LEFT, "C3", found))[:, 0].tolist() == [2, 6]
    assert real.mean_map(lambda found: _potential_map(Lane.LEFT, found)) == {"C3": 4, "C4": 4}


def test_the_filters_are_still_those_that_the_methods_paragraph_names():
    assert (_resample._CUTOFF_HZ, _frontend._HIGH_PASS_HZ) == (38, 0.1)
    assert (_paper.PAPER_LOW_PASS[1], _band_view.BANDS_HZ) == (11, ((8, 14), (14, 30)))
