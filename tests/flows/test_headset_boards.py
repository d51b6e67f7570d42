"""Boards as they really behave. A stand-in for BrainFlow's session plays each: none is opened."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import numpy as np
import pytest
from helpers import PATIENCE_SECONDS, read_until, wait_for

from brainsonfire.config import load_settings, remember
from brainsonfire.eeg import Declared, Role, describe_channels, names
from brainsonfire.eeg.headsets import _dongle, after_commands, find_board
from brainsonfire.eeg.headsets._publisher import _BurstMeter
from brainsonfire.eeg.lsl import HeadsetLink, LslSource, burst_cure, list_streams
from brainsonfire.errors import BofError
from brainsonfire.flows.live import bof_command, headset_stream, publish_headset
from brainsonfire.flows.live._headset_check import check_headsets
from brainsonfire.flows.live._headset_places import known_places, with_places

shim = pytest.importorskip("brainflow.board_shim")


@pytest.fixture
def fake(monkeypatch):
    """The class that takes the place of BrainFlow's. Its log and board descriptions stay real."""

    class Session(shim.BoardShim):
        per_burst, unit, failure, refused = 1, 1.0, None, None
        calls = []  # noqa: RUF012

        def __init__(self, number, parameters):
            self.about, self.sent = self.get_board_descr(number), 0
            self.sfreq = self.about["sampling_rate"]
            Session.parameters = parameters

        def __del__(self):
            pass

        def prepare_session(self):
            if self.failure:
                self.log_message(shim.LogLevels.LEVEL_ERROR.value, self.failure[1])
                raise shim.BrainFlowError("", shim.BrainFlowExitCodes[self.failure[0]].value)

        def config_board(self, command):
            if command == self.refused:
                raise shim.BrainFlowError("", shim.BrainFlowExitCodes.INVALID_ARGUMENTS_ERROR.value)
            self.calls.append(command)
            if command.startswith("sampling_rate:"):
                self.sfreq = int(command.partition(":")[2])

        def start_stream(self):
            self.calls.append("start")
            self.began = time.time()

        def get_board_data_count(self):
            taken = int((time.time() - self.began) * self.sfreq)
            return taken - taken % self.per_burst - self.sent

        def get_board_data(self):
            index = self.sent + np.arange(self.get_board_data_count())
            table = np.zeros((self.about["num_rows"], len(index)))
            table[self.about["package_num_channel"]] = index % 256
            table[self.about["timestamp_channel"]] = time.time()
            table[self.about["eeg_channels"]] = 20 * self.unit * (index % 2)  # steps of 20 uV
            self.sent += len(index)
            return table

        def release_session(self):
            self.calls.append("release")

    monkeypatch.setattr(shim, "BoardShim", Session)
    return Session


@contextmanager
def published(board, stream, places="", **given):
    """Publish in a thread. Gives a reader of the stream, and what the user was told."""
    said, stop, settings = [], threading.Event(), load_settings()
    with ThreadPoolExecutor() as pool:
        run = pool.submit(
            publish_headset, board, given, places, stream, 60, settings, said.append, None, stop
        )
        try:
            with closing(LslSource(settings.changed("eeg", stream=stream).eeg)) as source:
                yield source, said
        finally:
            stop.set()
            run.result()


def connect(board, **given):
    publish_headset(board, given, "", f"test {os.getpid()}", 0.01, load_settings(), print)


def test_a_cytons_bursts_are_noticed_everywhere_with_the_dongles_cure(
    fake, stream_name, monkeypatch
):
    fake.per_burst = 120
    monkeypatch.setattr(  # other tests' streams are on the air too
        "brainsonfire.flows.live._headset_check.list_streams",
        lambda eeg: [stream for stream in list_streams(eeg) if stream.name == stream_name],
    )
    cure = burst_cure(HeadsetLink("cyton", sys.platform, "ttyUSB3"))
    with published("cyton", stream_name, "best", serial_port="/dev/ttyUSB3") as (source, said):
        assert "too late for play" in source.too_late()
        assert cure in source.too_late()
        with pytest.raises(BofError, match="too late for play"):
            check_headsets(load_settings())
        wait_for(lambda: any(cure in line for line in said))
    assert sum(cure in line for line in said) == 1


def test_each_system_has_its_own_cure_and_a_streams_words_never_enter_a_command():
    assert "/ttyUSB1/latency_timer" in burst_cure(HeadsetLink("cyton", "linux", "ttyUSB1"))
    assert "Device Manager" in burst_cure(HeadsetLink("cyton_daisy", "win32", "COM3"))
    assert "/dev/cu." in burst_cure(HeadsetLink("cyton", "darwin"))
    assert "latency" not in burst_cure(HeadsetLink("muse_2", "linux"))
    assert "two words" not in burst_cure(HeadsetLink("cyton", "linux", "two words"))


def test_a_steady_board_that_stalls_now_and_then_is_not_said_to_send_bursts():
    def noticed(waits):
        meter = _BurstMeter(0.0)
        return [seconds for arrival in np.cumsum(waits) if (seconds := meter.add(arrival))]

    assert not noticed(([0.004] * 100 + [0.5]) * 20)
    assert not noticed([0.047] * 200)  # a Muse's packets
    assert noticed([0.004] * 500 + [0.476, 0.004] * 4) == [pytest.approx(0.476)]


def test_doctor_reads_the_timer_of_a_remembered_dongle(tmp_path, monkeypatch):
    monkeypatch.setattr(_dongle, "_LINUX_PORTS", tmp_path)
    monkeypatch.setattr("brainsonfire.flows.live._headset_check.list_streams", lambda _: [])
    remember("headsets", cyton={"serial_port": "/dev/ttyUSB7"})
    (tmp_path / "ttyUSB7").mkdir()
    (tmp_path / "ttyUSB7/latency_timer").write_text("16\n")
    with pytest.raises(BofError, match="16 ms, so it sends in bursts"):
        check_headsets(load_settings())
    (tmp_path / "ttyUSB7/latency_timer").write_text("1\n")
    assert "1 ms" in check_headsets(load_settings())[0]


def test_a_ganglions_firmware_is_detected_unless_given_and_options_are_remembered(fake):
    connect("ganglion_native", mac_address="00:11")
    assert fake.parameters.other_info == "fw:auto"
    assert load_settings().headsets["ganglion_native"].other_info == ""
    connect("ganglion_native", other_info="fw:2", commands=["n", "4"])
    fake.calls.clear()
    connect("ganglion_native")
    assert (fake.parameters.other_info, fake.parameters.mac_address) == ("fw:2", "00:11")
    assert fake.calls == ["n", "4", "start", "release"]
    connect("ganglion_native", other_info="", commands=[])
    assert load_settings().headsets["ganglion_native"].commands == []


def test_a_refused_command_is_named_and_not_remembered(fake):
    fake.refused = "sampling_rate:777"
    with pytest.raises(BofError, match="refused the command 'sampling_rate:777'"):
        connect("ant_neuro_ee_211", commands=[fake.refused])
    assert (fake.calls, load_settings().headsets) == (["release"], {})


@pytest.mark.parametrize(
    ("board", "port", "code", "logged", "cure"),
    [
        ("cyton", "", "INVALID_ARGUMENTS_ERROR", "serial port is empty", "--serial-port"),
        ("cyton", "no-port", "UNABLE_TO_OPEN_PORT_ERROR", "check the port name", "no-port"),
        ("cyton", "COM3", "BOARD_NOT_READY_ERROR", "Cyton is off", "switched on"),
        ("muse_2", "", "UNABLE_TO_OPEN_PORT_ERROR", "No BLE adapters found", "Bluetooth"),
    ],
)
def test_a_board_that_does_not_open_gives_brainflows_reason(fake, board, port, code, logged, cure):
    fake.failure = code, logged
    with pytest.raises(BofError) as refusal:
        connect(board, serial_port=port)
    assert f'"{logged}"' in str(refusal.value)
    assert cure in str(refusal.value)
    assert ("switched on" in str(refusal.value)) == (code == "BOARD_NOT_READY_ERROR")


def test_ant_neuros_volts_at_16_khz_become_microvolts_at_512_hz(fake, stream_name):
    fake.unit = 1e-6
    with published("ant_neuro_ee_222", stream_name, "best") as (source, _):
        assert (source.sfreq, source.remarks) == (512, [])
        assert len(set(names(source.channels, Role.EEG))) == 32
        wait_for(lambda: wait_for(source.pull).samples[:, :32].max() == pytest.approx(20))
    assert fake.calls == ["sampling_rate:512", "start", "release"]


def test_commands_that_change_the_rate_change_the_streams():
    assert after_commands(find_board("ant_neuro_ee_224"), ["sampling_rate:1000"]).sfreq == 1000
    assert after_commands(find_board("cyton_wifi"), ["~6"]).sfreq == 250
    assert after_commands(find_board("ganglion_wifi"), ["~7"]).sfreq == 200
    assert after_commands(find_board("cyton"), ["~4"]).sfreq == 250  # the radio can do no more


def test_a_cytons_unused_wires_are_no_eeg_live_or_in_files(fake, stream_name):
    with published("cyton", stream_name, "C3,C4,-,F7,F8") as (source, _):
        assert names(source.channels, Role.EEG) == ["C3", "C4", "F7", "F8"]
        assert len(source.channels) == 9
        assert source.too_late() is None
    board, settings = find_board("cyton"), load_settings()
    assert known_places(board, settings) == ["C3", "C4", "", "F7", "F8", "", "", ""]
    declared = [Declared(label, "uV") for label in board.labels]
    in_a_file, _ = describe_channels(declared, np.zeros((9, 8)), settings.eeg)
    assert names(in_a_file, Role.EEG) == ["C3", "C4", "F7", "F8"]


def test_a_cap_of_32_may_have_mastoids(settings):
    cap = (
        "Fp1 Fpz Fp2 F7 F3 Fz F4 F8 FC5 FC1 FC2 FC6 M1 T7 C3 Cz C4 T8 M2 "
        "CP5 CP1 CP2 CP6 P7 P3 Pz P4 P8 POz O1 Oz O2"
    )
    board = find_board("ant_neuro_ee_212")
    places = known_places(board, with_places(board, settings, cap, print))
    assert places == ["" if place in ("M1", "M2") else place for place in cap.split()]


@pytest.mark.parametrize(
    ("given", "problem"),
    [
        ("C3 C44", "'C44' is not"),
        ("C3 c3", "C3 is given twice"),
        ("C3 C4 - - Cz", "5 places for 4 wires"),
        ("- - C3", "too few"),
    ],
)
def test_wrong_places_are_named(settings, given, problem):
    with pytest.raises(BofError, match=problem):
        with_places(find_board("ganglion"), settings, given, print)


@pytest.fixture
def released(tmp_path, monkeypatch):
    """A file that appears once a child process has released its board, which takes a while."""
    mark = tmp_path / "released"
    (tmp_path / "sitecustomize.py").write_text(
        "import pathlib, time\n"
        "from brainflow.board_shim import BoardShim\n"
        "release = BoardShim.release_session\n"
        "def slowly(self):\n"
        f"    time.sleep(0.3); release(self); pathlib.Path({str(mark)!r}).touch()\n"
        "BoardShim.release_session = slowly\n",
        encoding="utf-8",
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    return mark


@pytest.mark.realtime
def test_the_board_is_released_when_the_game_ends(settings, released):
    with headset_stream("synthetic", settings, print):
        assert not released.exists()
    assert released.exists()


def test_the_board_is_released_when_the_game_dies(released, stream_name):
    command, pipe = bof_command("headset", "synthetic", "--name", stream_name), subprocess.PIPE
    child = subprocess.Popen(command, stdin=pipe, stdout=pipe, encoding="utf-8")
    read_until(child.stdout, "is on LSL")
    child.stdout.close()  # a process that dies closes both of its pipes
    child.stdin.close()
    child.wait(PATIENCE_SECONDS)
    assert released.exists()
