"""The melody from start to end: open the player, calibrate, play, and save."""

from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from brainsonfire._base import Say
from brainsonfire.decoding.classifiers import MU_CHANNELS
from brainsonfire.decoding.recipes import rhythm_channels
from brainsonfire.eeg import Role, names
from brainsonfire.eeg.lsl import LslSource
from brainsonfire.flows.melody._calibration import Calibration
from brainsonfire.flows.melody._forecast import Forecast
from brainsonfire.flows.melody._notes import (
    MelodyNote,
    check_midi_file,
    open_midi_out,
    save_midi_file,
)
from brainsonfire.flows.melody._playing import Performance
from brainsonfire.flows.melody._scorers import PaperScorer, RhythmScorer
from brainsonfire.flows.melody._signal import TrialSignal
from brainsonfire.flows.players import Game, Player, open_player

_UNATTENDED_STEPS = 6  # without a window, nobody can press esc


@dataclass(frozen=True, kw_only=True)
class MelodyOptions:
    by_paper: bool
    """Use the paper's classifier and its fixed wait, in place of the `rhythms` recipe."""
    trials: int
    """In each round of calibration."""
    trial_seconds: float
    steps: int
    """With 0, the melody goes on until the user stops."""
    midi_out: str | None
    midi_file: Path | None
    headless: bool


@dataclass
class Melody:
    """What came of a run, however early the user ended it."""

    channels: list[str] = field(default_factory=list)
    forecast: Forecast | None = None
    notes: list[MelodyNote] = field(default_factory=list)


def play_melody(player: Player, options: MelodyOptions, say: Say) -> Melody:
    """Calibrate, and then play. The MIDI file is saved after each note, so that none is lost."""
    if options.midi_file:
        check_midi_file(options.midi_file)
    melody = Melody()
    with (
        Game(player.settings, options.headless, say, player.simulated) as game,
        ExitStack() as stack,
    ):
        wanted_port, attended = options.midi_out, game.window.visible
        port = None if wanted_port is None else stack.enter_context(open_midi_out(wanted_port))
        volunteer = stack.enter_context(open_player(player, say))
        source = stack.enter_context(closing(LslSource(volunteer.player.settings.eeg)))
        on_cap = names(source.channels, Role.EEG)
        melody.channels = list(MU_CHANNELS if options.by_paper else rhythm_channels(on_cap))
        signal = TrialSignal(source, melody.channels, attended)
        say(f"Listening to {', '.join(melody.channels)}.")

        calibrated = Calibration(game, volunteer, signal).run(
            PaperScorer if options.by_paper else RhythmScorer, options.trials, options.trial_seconds
        )
        if not calibrated:
            return melody
        melody.forecast = calibrated.forecast

        stack.enter_context(game.window.marked_as_recording(volunteer.recording_mark))
        performance = Performance(game, volunteer, signal, calibrated, port)
        stack.callback(performance.close)
        steps = options.steps or (None if attended else _UNATTENDED_STEPS)
        for note in islice(performance.notes(options.trial_seconds), steps):
            melody.notes.append(note)
            say(f"{note.direction}: {note.name}")
            if options.midi_file:
                save_midi_file(melody.notes, options.midi_file)
    return melody
