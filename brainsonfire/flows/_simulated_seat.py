"""A simulated drummer, who trains a model and plays through the real decoder."""

import os
import tempfile
from contextlib import ExitStack, closing
from pathlib import Path

from brainsonfire._base import Progress
from brainsonfire.charts import shipped_song
from brainsonfire.config import Settings, load_defaults
from brainsonfire.events import Hit
from brainsonfire.flows._game import Game
from brainsonfire.flows._seat import PlayOptions, Seat
from brainsonfire.inputs import EegInput
from brainsonfire.ui.screens import show

_TRAINING_SONG = "night-train"
_FALSE_ALARMS = 1  # a minute; so strong a player can afford a strict threshold
_FOLDS = 3  # enough for so strong a player, at a third of the time
_TRAINING_RATE_HZ = 256  # quick to simulate; a model does not depend on the rate


def simulated_seat(game: Game, options: PlayOptions, stack: ExitStack) -> Seat:
    def progress(doing: str, _: float) -> None:
        lines = ["A simulated drummer in a simulated EEG cap is training the decoder.", doing]
        show(game.window, "Brains on Fire", lines)

    progress("Recording a song", 0)
    # The user's own cap and decoder settings do not describe the simulator. The song behind
    # the model is not stored, so there is nothing to fit again on.
    name = f"BioSemi (simulated, {os.getpid()}{'b' * options.second})"
    settings = (
        load_defaults()
        .changed("eeg", stream=name)
        .changed("decoder", learn=False, false_alarms_per_min=_FALSE_ALARMS)
    )
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="bof-demo-"))) / "demo"
    # It loads its libraries and finds the stream while the model is being trained.
    flags = [f"--session={folder}", f"--stream={name}", "--config=default", "--await-model"]
    decoder = stack.enter_context(closing(EegInput(settings.socket, flags)))
    from brainsonfire.flows._companions import DrummerInput
    from brainsonfire.flows._eeg_seat import eeg_seat
    from brainsonfire.simulation import Player, SimulatedAmplifier

    amplifier = SimulatedAmplifier(name, settings.eeg, Player("strong", listens=True))
    drummer = DrummerInput(stack.enter_context(closing(amplifier)))
    _train(folder, settings, progress)
    return eeg_seat(options._replace(session=folder), settings, stack, game.say, drummer, decoder)


def _train(folder: Path, settings: Settings, progress: Progress) -> None:
    """Its imports take a second, for which the window is up already."""
    from brainsonfire.decoding import save_model
    from brainsonfire.decoding.training import fit_model, prepare
    from brainsonfire.sessions import MODEL
    from brainsonfire.simulation import Player, simulate_song

    notes = [Hit(*note) for note in shipped_song(_TRAINING_SONG).notes]
    song = simulate_song(notes, "real", Player("strong", listens=True), 0, _TRAINING_RATE_HZ)
    data = prepare([song], settings.decoder, n_folds=_FOLDS)
    model = fit_model(
        data, settings.decoder, progress=progress, with_curve=False, with_comparison=False
    ).model
    model.card.simulated, model.card.participant, model.card.conditions = True, "SIM1", ["real"]
    save_model(model, folder / MODEL)
