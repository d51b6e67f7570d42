"""`bof demo`."""

import tempfile
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING

from brainsonfire.cli._common import AsJson, Headless, Strength, say, settings_for
from brainsonfire.cli._play import report_replay
from brainsonfire.events import Hit

if TYPE_CHECKING:
    from brainsonfire.config import Settings

_TRAINING_SONGS = 2
_TRAINING_RATE_HZ = 256  # quick to simulate; a model does not depend on the rate


def demo(headless: Headless = False, as_json: AsJson = False) -> None:
    """Watch a simulated drummer play by EEG. Needs no hardware."""
    from brainsonfire.charts._library import shipped_song
    from brainsonfire.config import load_defaults
    from brainsonfire.inputs._eeg import EegInput
    from brainsonfire.ui._dialog import show
    from brainsonfire.ui._stage import Stage

    # The user's own cap and decoder settings do not describe the simulator.
    theirs = settings_for()
    settings = load_defaults().model_copy(update={"game": theirs.game, "offsets": theirs.offsets})
    say("This demo uses a simulated player and simulated EEG.")
    with Stage(settings, headless, say, simulated=True) as stage, ExitStack() as stack:

        def progress(doing: str, _: float) -> None:
            lines = ["A simulated drummer in a simulated EEG cap is training the decoder.", doing]
            show(stage.window, "Brains on Fire", lines)

        progress("Recording two songs", 0)
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="bof-demo-")))
        _train(folder, settings, progress)
        from brainsonfire.cli._companions import SimulatedDrummer
        from brainsonfire.cli._set_up import simulated_amplifier

        amplifier = simulated_amplifier(stage, stack, Strength.STRONG)
        name = stage.settings.eeg.stream
        options = ["--session", str(folder), "--stream", name, "--config", "default"]
        decoder = stack.enter_context(closing(EegInput(settings.socket, options)))
        stage.play(shipped_song("spark"), decoder, [SimulatedDrummer(amplifier)])
    report_replay(stage.last, stage.last_path, as_json)


def _train(folder: Path, settings: "Settings", progress: Callable[[str, float], None]) -> None:
    from brainsonfire.charts._library import shipped_song
    from brainsonfire.decoding._training import train
    from brainsonfire.decoding._training_set import prepare
    from brainsonfire.sessions._session import MODEL
    from brainsonfire.sessions._simulated import simulate_song

    recordings = []
    for take in range(_TRAINING_SONGS):
        notes = [Hit(*note) for note in shipped_song("training").reshuffled(take).notes]
        recordings.append(simulate_song(notes, "real", Strength.STRONG, 0, take, _TRAINING_RATE_HZ))
    model = train(prepare(recordings, settings.decoder), settings.decoder, progress=progress).model
    model.card.simulated = True
    model.save(folder / MODEL)
