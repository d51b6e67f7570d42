import csv
import hashlib
import json
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from helpers import as_raw, bof, bof_json, simulated

from brainsonfire.analysis.report import report_as_json
from brainsonfire.analysis.report._rhythms import control_note
from brainsonfire.analysis.report._wording import findings_in_words
from brainsonfire.analysis.studies import Findings, Play, Plays, Row, Study
from brainsonfire.verdict import Verdict


def test_simulated_participants_stay_out_of_a_real_groups_average():
    def study(simulated, movements):
        return Study("s", "P01", simulated, [], {"real": Findings(movements)})

    numbers = report_as_json([study(False, 10), study(True, 500), study(False, 20)])
    assert numbers["conditions"]["real"]["movements"] == 15
    assert [group["conditions"]["real"]["movements"] for group in numbers["groups"]] == [15, 500]


@pytest.mark.parametrize(
    ("motor_lead", "control_lead", "words"),
    [
        (0.3, 0.25, "may come from seeing the cue"),
        (0.3, 0.05, "speaks against the cue"),
        (-0.02, -0.1, "no better than chance"),
        (0.3, None, "nothing shows whether"),
    ],
)
def test_the_motor_strip_gets_no_more_credit_than_its_control_allows(
    motor_lead, control_lead, words
):
    assert words in control_note(motor_lead, control_lead)


def test_the_verdict_says_why_toe_trials_were_not_analysed():
    toes = Findings(12, skipped=("It needs FC3.",))
    (line,) = findings_in_words(Study("s", "P01", False, [], {"toes": toes}))
    assert line == "Toe movement: It was not analysed. It needs FC3."


def test_sessions_get_the_parts_that_apply_and_names_stay_text(tmp_path):
    raw = as_raw(simulated(0, notes=44))
    raw.copy().pick(["C3", "Cz", "C4", "Fz", "Pz", "EX1", "EX5", "EX6"]).save(
        "cap_raw.fif", verbose="error"
    )
    odd = raw.pick(["C3", "Cz", "C4"]).rename_channels(
        {"C3": "<script>", "Cz": "$x^$", "C4": "a&b"}
    )
    odd.save("odd_raw.fif", verbose="error")
    bof("import", "cap_raw.fif", "--session", "s1")
    bof("import", "odd_raw.fif", "--session", "=1+1 & more")
    (figures := tmp_path / "out/figures").mkdir(parents=True)
    for name in ("9-somebody-else.svg", "9-my-own.svg"):
        (figures / name).write_text("<svg/>")
    written = {"9-somebody-else.svg": hashlib.sha256(b"<svg/>").hexdigest()}
    (tmp_path / "out/report.json").write_text(
        json.dumps({"participants": [], "figure_files": written})
    )
    result = bof_json("report", "--session", "s1", "=1+1 & more", "--out", "out")

    full, bare = (own["conditions"]["real"] for own in result["participants"])
    assert result["conditions"]["real"]["left_right"] == pytest.approx(
        (full["left_right"] + bare["left_right"]) / 2
    )
    assert min(result["conditions"]["real"]["methods"].values()) > 0.55
    assert (full["erd"]["reference"], bare["erd"], bare["lrp"]) == ("EMG", None, None)
    assert set(full["erd"]["tuned"]) == set(full["erd"]) - {"tuned"}
    assert full["erd_control"] is None
    assert {path.stem[7:] for path in (tmp_path / "out/figures").glob("2-*")} == {
        "erp",
        "auc",
        "methods",
        "play",
    }
    for path in (tmp_path / "out/figures").iterdir():
        assert not [node for node in ElementTree.parse(path).iter() if "script" in node.tag]
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert page.index("Verdict") < page.index("Group average") < page.index("<img")
    assert "=1+1 &amp; more" in page
    assert 'src="http' not in page
    assert "tuned: motor strip" in page
    assert "no working electrode at the back of the head" in page
    with (tmp_path / "out/report.csv").open(encoding="utf-8-sig") as table:
        assert {row["session"] for row in csv.DictReader(table)} == {"s1", "'=1+1 & more", ""}
    assert not (figures / "9-somebody-else.svg").exists()
    assert (figures / "9-my-own.svg").exists()


@pytest.mark.parametrize("confounds", [[], ["The eyes could explain it."]])
def test_the_report_gives_the_headline_that_training_gives(confounds):
    verdict = Verdict(70, 2, 0.8, 0.8, 0.61, 0.05, 3.2, True, True, [], doubts=confounds)
    plays = Plays({"tuned": Play(verdict.outcome, verdict, 0.0)}, 125)
    (line,) = findings_in_words(Study("s", "P01", False, [], {"real": Findings(70, {"": plays})}))
    assert verdict.headline == ("Maybe not the brain" if confounds else "Playable")
    assert f"it is {verdict.headline.lower()}." in line


def test_a_result_that_one_person_lacks_is_the_mean_of_the_others():
    def study(code, *rows):
        result = SimpleNamespace(rows=lambda: rows)
        return Study("s", code, False, [], {"imagined": Findings(1, {"": result})})

    played = study("P01", Row("imagery.played", "won", 6), Row("imagery.played", "p", 0.1, None))
    imported = study("P02", Row("imagery", "played", None))
    for studies in [played, imported], [imported, played]:
        imagery = report_as_json(studies)["conditions"]["imagined"]["imagery"]
        assert imagery == {"played": {"won": 6}}
