import os
import threading
import time
from contextlib import closing, contextmanager
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import wait_for

from brainsonfire.eeg import Role, faults, names
from brainsonfire.eeg.lsl import Chunk, EegOutlet, LslSource
from brainsonfire.eeg.lsl._liblsl import configuration, liblsl
from brainsonfire.errors import BofError
from brainsonfire.sessions import Recorder
from brainsonfire.simulation import SimulatedAmplifier, SimulatedPerson
from brainsonfire.simulation._simulator import SIMULATED_CHANNELS


def test_a_stream_that_returns_with_other_channels_is_named_and_not_recorded(settings, stream_name):
    eeg = settings.changed("eeg", stream=stream_name).eeg
    amplifier = SimulatedAmplifier(stream_name, eeg, SimulatedPerson(), 256)
    with closing(Recorder(LslSource(eeg))) as recorder:
        assert recorder.problem() is None
        amplifier.close()
        assert "stalled" in wait_for(recorder.problem)
        other = EegOutlet(stream_name, 256, SIMULATED_CHANNELS[:33], eeg)
        wait_for(lambda: "other channels: 33 at 256 Hz, not 73" in recorder.problem())
        del other
        other = EegOutlet(stream_name, 256, SIMULATED_CHANNELS[::-1], eeg, simulated=True)
        wait_for(lambda: "in another order" in recorder.problem())
        del other
        other = EegOutlet(stream_name, 256, SIMULATED_CHANNELS, eeg)
        wait_for(lambda: "A real stream has taken the name" in recorder.problem())
        del other
        with closing(SimulatedAmplifier(stream_name, eeg, SimulatedPerson(), 256)):
            wait_for(lambda: recorder.problem() is None)


@contextmanager
def mock_amplifier(
    settings, name, rows, kind="EEG", form="float32", chunk=10, source="", fields=()
):
    """Sends `rows` over and over at 250 Hz. `fields` describe each channel."""
    pylsl, done = liblsl(settings.eeg), threading.Event()
    info = pylsl.StreamInfo(name, kind, rows.shape[1], 250, form, source or name)
    described = info.desc().append_child("channels")
    for own in fields:
        entry = described.append_child("channel")
        for key, value in own.items():
            entry.append_child_value(key, value)

    def send(outlet):
        while not done.wait(chunk / 250):
            outlet.push_chunk(rows[:chunk].astype(form))

    thread = threading.Thread(target=send, args=[pylsl.StreamOutlet(info)])
    thread.start()
    try:
        yield settings.changed("eeg", stream=name).eeg
    finally:
        done.set()
        thread.join()


NOISE = np.random.default_rng(0).normal(0, 8, (500, 17))


def test_another_source_never_continues_a_block_and_the_same_one_does(settings, stream_name):
    written = []
    block = SimpleNamespace(
        add_samples=lambda samples, *_: written.append(samples.copy()), problem=None, sync=list
    )
    with mock_amplifier(settings, stream_name, NOISE, source="hers") as eeg:
        recorder = Recorder(LslSource(eeg))
        recorder.write_to(block)
    with closing(recorder):
        wait_for(recorder.problem)
        with mock_amplifier(settings, stream_name, NOISE, source="hers"):
            wait_for(lambda: recorder.problem() is None)
        with mock_amplifier(settings, stream_name, NOISE + 1000, source="his"):
            wait_for(lambda: "Another source" in (recorder.problem() or ""))
            recorder.write_to(None)  # the operator ends the block, as the message says
            wait_for(lambda: recorder.problem() is None)
    assert np.concatenate(written).max() < 100


def test_a_unicorn_has_eight_eeg_channels_and_a_wide_range(settings, stream_name):
    with (
        mock_amplifier(settings, stream_name, NOISE + 300_000, "Data") as eeg,
        closing(LslSource(eeg)) as source,
    ):
        assert source.summary.is_eeg
        assert names(source.channels, Role.EEG) == [
            "Fz",
            "C3",
            "Cz",
            "C4",
            "Pz",
            "PO7",
            "Oz",
            "PO8",
        ]
    samples = NOISE + 300_000
    samples[:, 1] = 750_000
    assert faults(samples, 250, source.channels, 50) == {"C3": "railed"}


@pytest.mark.parametrize(
    ("key", "about", "form", "microvolts"),
    [
        ("name", {"unit": "nanovolts"}, "float32", 1e-3),
        ("label", {"unit": "microvolts", "scaling_factor": "0.1"}, "int16", 0.1),
    ],
    ids=["Neuroelectrics", "BrainAmp"],
)
def test_other_makers_labels_and_scales(settings, stream_name, key, about, form, microvolts):
    fields = [{key: name} | about for name in ("C3", "C4")]
    with (
        mock_amplifier(
            settings, stream_name, NOISE[:, :2] / microvolts, form=form, fields=fields
        ) as eeg,
        closing(LslSource(eeg)) as source,
    ):
        assert [(c.name, c.microvolts) for c in source.channels] == [
            ("C3", microvolts),
            ("C4", microvolts),
        ]
        assert not source.remarks


def test_one_chunk_a_second_is_recorded_and_called_too_late(settings, stream_name):
    with (
        mock_amplifier(settings, stream_name, NOISE[:, :4], chunk=250) as eeg,
        closing(Recorder(LslSource(eeg))) as recorder,
    ):
        assert "too late for play" in recorder.source.remarks[-1]
        for _ in range(40):
            time.sleep(0.05)
            assert recorder.problem() is None
        wait_for(lambda: len(recorder.recent()) >= 750)


BURST_IN_PIECES = [(0.46, 1), (0.005, 1), (0.005, 28), (0.005, 45), (0.005, 45)]
SMEARED_BURST = [(0.3, 1), *[(0.045, 30)] * 4]
STEADY = [(0.012, 3)]


@pytest.mark.parametrize(
    ("deliveries", "is_too_late"),
    [
        (BURST_IN_PIECES * 9, True),
        (SMEARED_BURST + BURST_IN_PIECES * 9, True),
        (STEADY * 99, False),
        (STEADY * 2 + [(0.5, 125)] + STEADY * 99, False),
        ([(0.012, 36)] * 99, False),
    ],
    ids=["in pieces", "smeared", "steady", "held up once", "played back fast"],
)
def test_a_busy_machine_neither_hides_bursts_nor_makes_them_up(
    settings, stream_name, monkeypatch, deliveries, is_too_late
):
    """Each delivery is the seconds that it was waited for, and its number of samples."""
    waits, counts = zip(*deliveries)
    chunks = (
        Chunk(NOISE[:count, :4], np.zeros(count), arrival)
        for arrival, count in zip(np.cumsum(waits), counts)
    )
    monkeypatch.setattr(LslSource, "_pull", lambda *_: next(chunks))
    with (
        mock_amplifier(settings, stream_name, NOISE[:, :4]) as eeg,
        closing(LslSource(eeg)) as source,
    ):
        assert bool(source.too_late()) == is_too_late


def test_two_streams_of_one_name_are_told_apart(settings, stream_name):
    with (
        mock_amplifier(settings, stream_name, NOISE[:, :2], source="a") as eeg,
        mock_amplifier(settings, stream_name, NOISE[:, :3], source="b"),
    ):
        with pytest.raises(BofError, match=f"{stream_name}#b"):
            LslSource(eeg)
        with closing(LslSource(eeg.model_copy(update={"stream": f"{stream_name}#b"}))) as source:
            assert len(source.channels) == 3


def test_a_laboratorys_file_is_laid_over_ours_and_peers_are_asked_early(settings):
    Path("lsl_api.cfg").write_text("; ours\n[lab]\nSessionID = booth\nKnownPeers = {192.0.2.7}\n")
    local = configuration(settings.eeg)
    wide = configuration(settings.changed("eeg", network=True, peers=["192.0.2.9"]).eeg)
    assert "SessionID = booth" in local
    assert ("ResolveScope = machine" in local, "ResolveScope" in wide) == (True, False)
    assert "KnownPeers = {127.0.0.1, 192.0.2.9, 192.0.2.7}" in wide
    assert "MulticastMinRTT = 0.05" in wide


def test_an_old_liblsl_gets_its_configuration_as_a_file(settings, monkeypatch):
    def lacking(_):
        raise NotImplementedError

    monkeypatch.setattr(liblsl(settings.eeg), "set_config_content", lacking)
    monkeypatch.setenv("LSLAPICFG", "")
    liblsl(settings.eeg)
    assert "ResolveScope = machine" in Path(os.environ["LSLAPICFG"]).read_text()
