"""Protocols that state a design: their keys, their check, their commands and their simulation."""

import json
from pathlib import Path
from types import SimpleNamespace

import pytest
from helpers import bof_json, logged, write_song

from brainsonfire._base import quietly
from brainsonfire.errors import BofError
from brainsonfire.flows.calibration import _commands
from brainsonfire.flows.calibration._resuming import adopt_protocol
from brainsonfire.flows.calibration._set_up import StoppedError
from brainsonfire.flows.offline import ProtocolCheck, Step, load_protocol, simulate_session
from brainsonfire.sessions import Block, Session, export_bids, export_eeglab, writing
from brainsonfire.simulation import SimulatedPerson

ROOT = Path(__file__).parents[3]


def protocol(*blocks):
    """Each block is its keys, parted by semicolons."""
    text = "".join("[[blocks]]\n" + block.replace("; ", "\n") + "\n" for block in blocks)
    Path("mine.toml").write_text(text, encoding="utf-8")
    return "mine.toml"


@pytest.mark.parametrize(
    ("block", "named"),
    [
        ("condition = 'imagined'; trials = 20", "trials"),
        ("condition = 'real'; seconds = 20", "seconds"),
        ("condition = 'rest'; song = 'spark'", "song"),
        ("condition = 'rest'; input = 'eeg'", "cannot be played"),
        ("condition = 'toes'; difficulty = 'easy'", "difficulty"),
        ("condition = 'real'; learn = false", "learn"),
        ("condition = 'real'; input = 'socket'; assist = true", "assist"),
        ("condition = 'real'; input = 'eeg'; command = 'x'", "command"),
        ("condition = 'real'; input = 'imagery'", "cannot be played"),
        ("condition = 'imagined'; input = 'imagery'; reshuffle = false", "reshuffle"),
        ("condition = 'real'; input = 'socket'; command = 'x {adress}'", "adress"),
        ("""condition = 'real'; input = 'socket'; command = ["x\\ry"]""", "invisible"),
        ("condition = 'real'; lable = 'slow'", "Did you mean 'label'"),
        ("condition = 'real'; label = '=1+1'", "label"),
        ("condition = 'real'; label = 'Calm'", "'calm'"),
    ],
)
def test_what_cannot_apply_is_refused_with_its_block(block, named):
    with pytest.raises(BofError, match=f"block 2.*{named}"):
        load_protocol(protocol("condition = 'rest'; label = 'calm'", block))


def test_the_manual_lists_every_key():
    page = (ROOT / "docs/experiments.md").read_text(encoding="utf-8")
    assert [key for key in Step.model_fields if f"\n| `{key}` |" not in page] == []


def test_a_command_on_one_line_keeps_its_quotes_and_backslashes():
    block = r"""condition = 'real'; input = 'socket'; command = 'C:\py "a b" {folder}/d.py'"""
    (step,) = load_protocol(protocol(block)).blocks
    assert step.command == [r"C:\py", "a b", f"{Path.cwd().resolve()}/d.py"]


def two_labels():
    rest = "condition = 'rest'; counterbalance = true"
    blocks = [f"{rest}; label = '{name}'; seconds = {n}" for name, n in (("a", 2), ("b", 3))]
    return load_protocol(protocol(*blocks, *blocks))


def test_the_check_gives_the_length_and_each_order_of_the_labels():
    checked = ProtocolCheck(two_labels()).as_json()
    orders = {code: "".join(b["label"] for b in o) for code, o in checked["orders"].items()}
    assert (checked["seconds"], orders) == (10, {"P01": "abba", "P02": "baab"})


def test_a_session_is_not_resumed_with_other_labels(settings):
    channels = [{"label": "Cz", "name": "Cz", "role": "eeg", "microvolts": 1}]
    fields = {"name": "block-01", "status": "kept", "source": "", "sfreq": 128, "step": 0}
    with writing(Path("s"), settings, "P02") as session:
        adopt_protocol(session, two_labels())
        block = Block(condition="rest", label="b", channels=channels, **fields)
        session.manifest.blocks.append(block)
        adopt_protocol(session, two_labels())
        with pytest.raises(BofError, match="another protocol"):
            adopt_protocol(session, load_protocol(protocol("condition = 'rest'; label = 'c'")))


@pytest.mark.parametrize("name", ["imagery", str(ROOT / "examples/slow_and_fast.toml")])
def test_the_shipped_designs_have_a_watching_control_and_two_orders_or_more(name):
    checked = ProtocolCheck(load_protocol(name)).as_json()
    assert checked["warnings"] == []
    assert checked["order_count"] >= 2


def test_a_command_is_shown_and_needs_a_yes(monkeypatch):
    said, shown, window = [], [], SimpleNamespace(visible=False)
    game, commands = SimpleNamespace(window=window, say=said.append), [["decode", "x" * 400]]
    with pytest.raises(BofError, match="--allow-commands"):
        _commands.ask_to_run(game, commands, False, None)
    with pytest.raises(StoppedError):
        _commands.ask_to_run(game, commands, False, lambda question: False)
    _commands.ask_to_run(game, commands, False, lambda question: True)
    _commands.ask_to_run(game, commands, True, None)
    assert sum("decode xxx" in line for line in said) == 4

    def press(button):
        def ask(window, title, lines, options, plain):
            shown.append(lines[1])
            return options[button]

        monkeypatch.setattr(_commands, "ask", ask)
        _commands.ask_to_run(game, commands, False, None)

    window.visible = True
    press(1)
    assert "".join(shown) == "decode " + "x" * 400
    with pytest.raises(StoppedError):
        press(0)  # the button that Enter chooses


def test_a_simulated_design_keeps_its_labels_and_teaches_nothing_from_rest(settings, tmp_path):
    write_song(tmp_path / "song", "LRLR")
    name = protocol(
        "condition = 'rest'; seconds = 3; label = 'eyes open'",
        "condition = 'real'; song = 'song'; label = 'slow'; input = 'socket'; command = 'missing'",
    )
    simulate_session(Path("s"), name, SimulatedPerson(), 128, settings, quietly)
    session = Session("s")
    assert [block.label for block in session.blocks] == ["eyes open", "slow"]
    assert session.with_strokes("rest", "real") == session.blocks[1:]
    assert "_rest_eyes-open_" in export_eeglab([session], Path("eeglab"))[0].name
    pytest.importorskip("mne_bids")
    runs = export_bids([session], Path("bids"))
    sidecars = [json.loads(run.with_suffix(".json").read_text(encoding="utf-8")) for run in runs]
    assert [(s["TaskName"], s["BlockLabel"]) for s in sidecars] == [
        ("rest", "eyes open"),
        ("real", "slow"),
    ]


DECODER = """
import os, socket, sys, time
host, port = os.environ["BOF_ADDRESS"].rsplit(":", 1)
game = socket.create_connection((host, int(port)))
game.sendall(b'{"event": "hello", "name": "mine"}\\n')
for line in game.makefile():
    if '"song"' in line:
        time.sleep(0.5)
        game.sendall(b'{"event": "left"}\\n')
"""


@pytest.mark.realtime
def test_a_rehearsal_records_rest_and_an_outside_decoder(tmp_path):
    write_song(tmp_path / "song", "LR")
    Path("decoder.py").write_text(DECODER)
    Path("free-port.toml").write_text("[socket]\nport = 0\n")
    name = protocol(
        "condition = 'rest'; seconds = 2; label = 'before'",
        "condition = 'observe'; song = 'song'; label = 'control'; input = 'socket'; "
        "command = '{python} {folder}/decoder.py'",
    )
    options = "--simulate", "--headless", "--allow-commands", "--config", "free-port.toml"
    result = bof_json("calibrate", "--protocol", name, *options)
    assert result["finished"]
    session = Session(result["session"])
    rest, watched = session.blocks
    assert (rest.condition, rest.label, watched.label) == ("rest", "before", "control")
    assert session.read_block(rest).signal.seconds >= 2
    assert (watched.live.outside, watched.live.model) == (True, "mine")
    assert len(logged(session.folder / watched.name, "decision")) == 1
