import sys

import pytest

from brainsonfire import ui
from brainsonfire.eeg.lsl import _liblsl
from brainsonfire.errors import BofError
from brainsonfire.flows.live import _doctor
from brainsonfire.ui import sound

CURES = {
    "linux": ["PipeWire", "ssh -X", "liblsl.so"],
    "win32": ["Settings > System > Sound", "Remote Desktop", "lsl.dll"],
    "darwin": ["System Settings > Sound", "Screen Sharing", "brew install"],
}


@pytest.mark.parametrize("system", CURES)
def test_each_system_gets_its_own_cures_and_no_others(system, settings, monkeypatch):
    silent = sound.Speaker(0, headless=True, say=lambda _: None)
    monkeypatch.setattr(sound, "Speaker", lambda *_, **__: silent)
    monkeypatch.setattr(ui, "start_display", lambda headless: None)
    monkeypatch.setitem(sys.modules, "pylsl", None)
    said = ""
    for check in (_doctor._audio, _doctor._display, lambda _: _liblsl._import.__wrapped__()):
        with monkeypatch.context() as patch, pytest.raises(BofError) as error:
            patch.setattr(sys, "platform", system)
            check(settings)
        said += str(error.value)
    assert [cure for cures in CURES.values() for cure in cures if cure in said] == CURES[system]
