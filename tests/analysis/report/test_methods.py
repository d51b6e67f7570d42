"""The methods paragraph, and the versions that it names."""

import shutil

from helpers import ROOT

from brainsonfire import __version__
from brainsonfire.analysis.report import report_as_json
from brainsonfire.analysis.studies import Study
from brainsonfire.analysis.studies._methods import methods_of
from brainsonfire.decoding import load_model
from brainsonfire.flows.offline import load_protocol
from brainsonfire.sessions import Live, Session


def paragraph(session, settings):
    methods = methods_of(session, settings.decoder, 0)
    study = Study("s", "P01", session.simulated, [], {}, methods=methods)
    return report_as_json([study])["participants"][0]["methods_paragraph"]


def test_new_sessions_and_models_store_the_programs_version(trained):
    manifest, card = Session(trained).manifest, load_model(trained / "model.npz").card
    assert {part.program_version for part in (manifest, *manifest.blocks, card)} == {__version__}


def test_an_older_session_says_that_its_version_is_unknown(settings):
    for manifest in sorted((ROOT / "tests/fixtures").glob("v[12]/**/session.json")):
        said = paragraph(Session(manifest.parent), settings)
        assert "Brains on Fire (version unknown)" in said
    assert "counterbalanced" not in said


def test_the_paragraph_tells_what_was_really_recorded(trained, settings, tmp_path):
    session = Session(shutil.copytree(trained, tmp_path / "s"))
    first, second = session.manifest.blocks
    session.manifest.protocol = load_protocol("online").for_participant("P02").model_dump()
    session.manifest.blocks.append(first.model_copy(update={"status": "set-aside"}))
    second.condition = "air"
    second.live = Live(
        truth="emg",
        model="0",
        participant="P01",
        trained_on=["real"],
        predicted={},
        tolerance_seconds=0.125,
        assisted=False,
    )
    assert "recipe unknown" in paragraph(session, settings)
    shutil.copy(trained / "model.npz", session.folder / second.name / "decoder-1.npz")
    said = paragraph(session, settings)
    for words in (
        "The EEG was simulated, with 64 EEG, 4 EOG and 4 EMG channels at 256 Hz",
        "real movement (1); then played by EEG, air drumming (1)",
        "counterbalanced",
        "the tuned recipe, from the brain alone, trained on real movement",
        "within 125 ms. True strokes came from forearm EMG",
        "Of 3 blocks recorded, 1 was set aside",
        f"Brains on Fire (version {__version__})",
    ):
        assert words in said
