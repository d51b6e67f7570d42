"""The demo's player: a strong simulated drummer, whose model is trained on the spot."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from brainsonfire._base import Progress
from brainsonfire.charts import shipped_song
from brainsonfire.config import load_defaults
from brainsonfire.events import Hit
from brainsonfire.flows.players._player import Player

_TRAINING_SONG = "night-train"
_FALSE_ALARMS_PER_MIN = 1  # so strong a player can afford a strict threshold
_FOLDS = 3  # enough for so strong a player, at a third of the time
_TRAINING_RATE_HZ = 256  # quick to simulate; a model does not depend on the rate


def with_demo_settings(player: Player) -> Player:
    """The demo does not learn, because the song behind its model is not stored."""
    player = with_simulator_settings(player)
    decoder = {"learn": False, "false_alarms_per_min": _FALSE_ALARMS_PER_MIN}
    return replace(player, settings=player.settings.changed("decoder", **decoder))


def with_simulator_settings(player: Player) -> Player:
    """The user's own cap and decoder settings do not describe the simulator, and are not used."""
    settings = (
        load_defaults()
        .changed("eeg", stream=player.settings.eeg.stream)
        .changed("sessions", folder=player.settings.sessions.folder)
        .changed("decoder", learn=player.settings.decoder.learn)
    )
    return replace(player, settings=settings, config="default")


@contextmanager
def train_demo_model(player: Player, progress: Progress) -> Iterator[Path]:
    """Gives a temporary folder that holds the model."""
    # These imports take a second, by which time the window and the decoder have been started.
    from brainsonfire.decoding import save_model
    from brainsonfire.decoding.training import fit_model, prepare
    from brainsonfire.sessions import MODEL
    from brainsonfire.simulation import SimulatedPerson, simulate_song

    progress("Recording a song", 0)
    notes = [Hit(*note) for note in shipped_song(_TRAINING_SONG).notes]
    person, settings = SimulatedPerson("strong", listens=True), player.settings.decoder
    data = prepare(
        [simulate_song(notes, "real", person, 0, _TRAINING_RATE_HZ)], settings, n_folds=_FOLDS
    )
    model = fit_model(
        data, settings, progress=progress, with_curve=False, with_comparison=False
    ).model
    model.card.simulated, model.card.participant, model.card.conditions = True, "SIM1", ["real"]
    with tempfile.TemporaryDirectory(prefix="bof-demo-") as parent:
        save_model(model, Path(parent, "demo", MODEL))
        yield Path(parent, "demo")
