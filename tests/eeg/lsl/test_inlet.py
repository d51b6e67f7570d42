from contextlib import closing

from helpers import wait_for

from brainsonfire.eeg.lsl import EegOutlet, LslSource
from brainsonfire.sessions import Recorder
from brainsonfire.simulation import Player, SimulatedAmplifier
from brainsonfire.simulation._simulator import SIMULATED_CHANNELS


def test_a_stream_that_returns_with_other_channels_is_named_and_not_recorded(settings, stream_name):
    eeg = settings.changed("eeg", stream=stream_name).eeg
    amplifier = SimulatedAmplifier(stream_name, eeg, Player(), 256)
    with closing(Recorder(LslSource(eeg))) as recorder:
        assert recorder.problem() is None
        amplifier.close()
        assert "stalled" in wait_for(recorder.problem)
        other = EegOutlet(stream_name, 256, SIMULATED_CHANNELS[:33], eeg)
        wait_for(lambda: "other channels: 33 at 256 Hz, not 73" in recorder.problem())
        del other
        with closing(SimulatedAmplifier(stream_name, eeg, Player(), 256)):
            wait_for(lambda: recorder.problem() is None)
