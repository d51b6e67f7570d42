import sys
from contextlib import closing

import mido
import pytest
from helpers import wait_for

from brainsonfire.errors import BofError
from brainsonfire.inputs import MidiClient, MidiPort, _midi_client, midi_system

NOTE = mido.Message("note_on", channel=9, note=38, velocity=90)


@pytest.fixture(params=["rtmidi", "supriya_midi"])
def library(request, monkeypatch):
    """Each library in turn, with the other out of reach."""
    if request.param == "rtmidi":
        pytest.importorskip("rtmidi", reason="python-rtmidi has no wheels for this Python")
    other = "supriya_midi" if request.param == "rtmidi" else "rtmidi"
    monkeypatch.setitem(sys.modules, other, None)


def test_a_strike_arrives_also_after_the_kit_was_plugged_in_again(library, kit):
    pads = kit("Kit 20:0")
    with closing(MidiPort("Kit")) as port:

        def struck():
            pads.send(NOTE)  # again each time, since a new connection takes a moment to hold
            return port.strikes()

        assert wait_for(struck)[0][1:] == (38, 90)
        pads.close()
        wait_for(lambda: not port.plugged_in)
        port.strikes()
        pads = kit("Kit 24:0")
        assert wait_for(struck)[0][1:] == (38, 90)


def test_a_port_can_be_closed_while_the_drummer_plays(library, kit):
    pads = kit("Kit 20:0")
    for _ in range(5):
        with closing(MidiPort("Kit")) as port:
            wait_for(lambda: pads.send(NOTE) or port.strikes())
            for _ in range(50):
                pads.send(NOTE)
        assert not port.plugged_in


def test_a_note_goes_out_and_a_port_that_is_gone_is_named(library, kit):
    heard = []
    kit("in", "synth", output=False).listen(heard.append)
    with closing(MidiClient(output=True)) as client:
        client.open(*client.get_ports())
        wait_for(lambda: client.send(NOTE) or heard)
    assert heard[0] == NOTE
    with pytest.raises(BofError, match="Cannot open 'other:in': it is no longer there"):
        MidiClient(output=True).open("other:in")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux's wheels speak JACK")
def test_jack_without_its_server_is_named_as_the_cause(library, monkeypatch, stream_name, capfd):
    monkeypatch.setenv("MIDO_BACKEND", "mido.backends.rtmidi/UNIX_JACK")
    monkeypatch.setenv("JACK_DEFAULT_SERVER", stream_name)
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")
    with pytest.raises(BofError, match="start its server"):
        midi_system()
    assert not capfd.readouterr().err


@pytest.mark.parametrize(
    ("system", "for_the_library", "for_the_system"),
    [
        ("linux", "libasound2", "modprobe"),
        ("win32", "Visual C++", "Device Manager"),
        ("darwin", "supriya-midi`.", "Audio MIDI Setup"),
    ],
)
def test_each_system_gets_its_own_cure(monkeypatch, system, for_the_library, for_the_system):
    def failing(*_):
        raise RuntimeError

    for name in ("rtmidi", "supriya_midi"):
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.delenv("MIDO_BACKEND", raising=False)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", system)
        with pytest.raises(BofError, match="pip install --pre supriya-midi") as no_library:
            MidiClient()
        patch.setattr(_midi_client, "_new_client", failing)
        with pytest.raises(BofError, match="no MIDI system") as no_system:
            MidiClient()
    assert for_the_library in str(no_library.value)
    assert for_the_system in str(no_system.value)
    said = f"{no_library.value} {no_system.value}"
    assert ("sudo" in said) == (system == "linux")
