"""No stroke is dropped or doubled without a word, and the right port is heard."""

import random
from contextlib import closing

import mido
import pytest
from helpers import wait_for

from brainsonfire.events import Lane
from brainsonfire.inputs import (
    PadInput,
    Strike,
    _midi_port,
    lasting_name,
    learn_pads,
    matching,
    name_among,
)
from brainsonfire.inputs._pads import PadFilter


def drummed(note, velocities, delay=0.0, ratio=0.0):
    strikes = [Strike(0.5 * n, note, velocity) for n, velocity in enumerate(velocities)]
    rebounds = [Strike(s.stamp + delay, note, round(ratio * s.velocity)) for s in strikes if delay]
    return sorted(strikes + rebounds)


def filtered(pads, strikes):
    pad_filter = PadFilter(pads)
    return pad_filter.push(strikes, 1e6), " ".join(pad_filter.warnings.in_words())


@pytest.mark.parametrize("seed", range(20))
def test_a_learned_rebound_is_dropped_and_a_fast_stroke_is_not(settings, seed):
    rng = random.Random(seed)
    rebound = rng.uniform(0.045, 0.19), rng.uniform(0.3, 0.65)
    velocities = [rng.randint(70, 120) for _ in range(10)]
    left, right = (drummed(note, velocities, *rebound) for note in (38, 45))
    pads = settings.changed("pads", **learn_pads({Lane.LEFT: left, Lane.RIGHT: right})).pads
    hits, said = filtered(pads, left)
    assert (len(hits), said) == (10, "")
    assert len(filtered(pads, [Strike(0, 38, 90), Strike(0.1, 38, 88)])[0]) == 2


@pytest.mark.parametrize(
    ("strikes", "count", "words"),
    [
        (drummed(38, [5] * 4), 0, "too soft for the pads' threshold: 4"),
        (drummed(60, [90] * 4), 0, "(MIDI note 60): 4"),
        (drummed(38, [90] * 4, 0.09, 0.45), 8, "firing twice: 4"),
        (drummed(38, [90] * 4, 0.03, 0.9), 4, "counted once: 4"),
    ],
)
def test_doubtful_strokes_are_counted(settings, strikes, count, words):
    hits, said = filtered(settings.pads, strikes)
    assert len(hits) == count
    assert words in said


def test_clean_strokes_on_a_yamaha_kit_get_no_remark(settings):
    strikes = [Strike(n, note, 80) for n, note in enumerate([31, 34, 36, 78, 79])]
    hits, said = filtered(settings.pads, strikes)
    assert ([hit.lane for hit in hits], said) == (["left", "left", "right", "right"], "")


@pytest.mark.parametrize(
    ("ports", "names"),
    [
        (["Synth 0", "Port 1", "Port 1 2", "Port 10 3"], ["Synth", "Port", "Port 1", "Port 10"]),
        (["IAC Bus 1", "IAC Bus 2"], ["IAC Bus 1", "IAC Bus 2"]),
        (["TD 0", "2- TD 1"], ["TD", "TD"]),
        (["Kit 1 20:0", "Kit 2 20:1"], ["Kit 1", "Kit 2"]),
    ],
)
def test_a_ports_own_number_is_kept(ports, names):
    assert [lasting_name(port, ports) for port in ports] == names
    assert [matching(ports, name_among(port, ports)) for port in ports] == ports


def test_a_missing_port_is_not_replaced_by_its_neighbour():
    assert matching(["Port 0", "Port 10 1"], "Port 1") is None


def test_a_kit_that_stops_its_active_sensing_is_missed(kit, settings, monkeypatch):
    port = kit()
    with closing(PadInput(settings.pads)) as pads:
        monkeypatch.setattr(_midi_port, "_SILENT_SECONDS", 0)
        assert pads.problem() is None  # it never promised any
        monkeypatch.setattr(_midi_port, "_SILENT_SECONDS", 0.3)
        sensing = mido.Message("active_sensing")
        wait_for(lambda: port.send(sensing) or pads.port._sensings > 3)
        assert "fallen silent" in wait_for(pads.problem)
        wait_for(lambda: port.send(sensing) or not pads.problem())
