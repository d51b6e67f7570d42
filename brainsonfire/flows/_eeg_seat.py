"""The seat of a player in a cap."""

import os
import tempfile
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from brainsonfire._base import Say
from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.flows._chosen_model import ChosenModel, open_decoder
from brainsonfire.flows._companions import MarkerSender, open_recording
from brainsonfire.flows._learning import Learner
from brainsonfire.flows._play_recorder import PlayRecorder, has_both_arms
from brainsonfire.flows._seat import PlayOptions, Seat, open_input
from brainsonfire.inputs import EegInput, Input
from brainsonfire.sessions import MANIFEST, MODEL, newest_trained


def eeg_seat(
    options: PlayOptions,
    settings: Settings,
    stack: ExitStack,
    say: Say,
    pads: Input | None = None,
    decoder: EegInput | None = None,
) -> Seat:
    """`pads` gives the true strokes, and `decoder` is one that is running already."""
    model = _model_for(options, settings)
    say(f"Using the model in {model.folder}. " + ". ".join(model.in_words()) + ".")
    config = [f"--config={options.config}"] if options.config else []
    decoder = decoder or stack.enter_context(
        closing(open_decoder(model, settings, options.assist, *config))
    )
    model.introduce_to(decoder)
    markers = MarkerSender(settings.eeg, options.second)
    seat = Seat(
        decoder, options, [markers], model.only_lane, model.card.simulated, model.participant
    )
    if options.truth in ("midi-drums", "keyboard"):
        pads = stack.enter_context(closing(open_input(options.truth, settings)))
    if not (options.record or options.truth or pads):
        return seat
    # A song is scored from its recording, so there is one even if nobody keeps it.
    folder = options.record or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="bof-")))
    session, recorder = open_recording(
        folder, settings, stack, say, options.participant, model.participant
    )
    if options.truth == "emg" and not has_both_arms(recorder.source.channels):
        raise BofError(
            "--truth emg needs EMG on each forearm. Name it in eeg.emg_left and eeg.emg_right."
        )
    if (
        options.record
        and model.folder.resolve() != folder.resolve()
        and (model.folder / MANIFEST).exists()
    ):
        with suppress(ValueError):  # on another of Windows's drives
            session.learn_with(os.path.relpath(model.folder.resolve(), folder.resolve()))
    learner = stack.enter_context(Learner(folder, model, say))
    songs = PlayRecorder(session, recorder, settings, decoder, learner)
    songs.watch("real" if pads else "air" if options.truth else "play", pads)
    if options.record:
        say(f"Recording {session.participant} into {folder}.")
    if session.participant != (model.participant or session.participant):
        say(
            f"Warning: {folder} is {session.participant}'s, and the model is {model.participant}'s."
        )
    songs.learns &= bool(options.record)
    seat.companions += [pads, songs] if pads else [songs]
    seat.simulated |= recorder.source.simulated
    return seat


def _model_for(options: PlayOptions, settings: Settings) -> ChosenModel:
    if not options.session and options.record and (options.record / MODEL).exists():
        return ChosenModel(options.record)
    return ChosenModel(options.session or newest_trained(Path(settings.sessions.folder)))
