"""The guided run: from a cap on a head to a trained model."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from brainsonfire.config import Settings
from brainsonfire.decoding import load_model
from brainsonfire.decoding.recipes import stroke_recipe
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind
from brainsonfire.flows.calibration._block_review import bad_electrodes, review_of
from brainsonfire.flows.calibration._blocks import ProtocolRunner, model_is_current, progress_screen
from brainsonfire.flows.calibration._commands import AskInTerminal, ask_to_run
from brainsonfire.flows.calibration._resuming import adopt_protocol, offer_to_resume, steps_left
from brainsonfire.flows.calibration._set_up import (
    StoppedError,
    choose_pads,
    choose_stream,
)
from brainsonfire.flows.calibration._signal_check import signal_check
from brainsonfire.flows.offline import (
    Step,
    StudyProtocol,
    Trained,
    commands_of,
    load_protocol,
    train_sessions,
)
from brainsonfire.flows.players import Game, Player, open_player
from brainsonfire.sessions import MANIFEST, MODEL, Session, next_free, writing
from brainsonfire.ui import WindowClosedError
from brainsonfire.ui.screens import Review, ask, show, show_review


class Plan(NamedTuple):
    """How a calibration is to go."""

    protocol: str | None = None
    """A name or a file. By default, the session's own, or else `default`."""
    may_resume: bool = False
    """Whether to offer the last unfinished session, in place of the volunteer's new folder."""
    ask_for_pads: bool = False
    """Whether to ask in the window what the volunteer drums on."""
    allow_commands: bool = False
    """Whether the user has said in advance that the protocol's commands may be run."""
    ask_in_terminal: AskInTerminal | None = None
    """For asking that without a window. None if there is no terminal either."""


class Calibrated(NamedTuple):
    folder: Path
    blocks: list[str]
    """The condition of each block in use."""
    steps_left: int
    trained: Trained | None
    plays_as: Player | None
    """The volunteer as a player by EEG, if they want to play now."""


def new_volunteer(
    settings: Settings,
    *,
    session: Path | None = None,
    kind: InputKind | None = None,
    participant: str = "",
    headset: str | None = None,
    simulated: bool = False,
) -> Player:
    """Someone to be recorded on the pads, by default into the next free session."""
    return Player(
        input=kind or InputKind.MIDI_DRUMS,
        settings=settings,
        record=session or next_free(Path(settings.sessions.folder)),
        participant=participant,
        headset=headset,
        simulated=simulated,
    )


def calibrate(game: Game, volunteer: Player, plan: Plan) -> Calibrated | None:
    """Record the protocol's blocks, train, and show the verdict. None if nothing was recorded."""
    stroke_recipe(game.settings.decoder.recipe)  # a wrong one is refused before anyone drums
    protocol = load_protocol(plan.protocol) if plan.protocol else None
    trained, plays_as = None, None
    try:
        if plan.may_resume:
            volunteer = offer_to_resume(game, volunteer)
        folder, steps = _folder_of(volunteer), _steps_to_record(volunteer, protocol)
        if steps:
            commands = commands_of(steps)
            ask_to_run(game, commands, plan.allow_commands, plan.ask_in_terminal)
            volunteer = choose_stream(game, volunteer)
            if not (volunteer.simulated or any(step.condition == "real" for step in steps)):
                volunteer = replace(volunteer, input=InputKind.KEYBOARD)  # the kit may be off
            elif plan.ask_for_pads:
                volunteer = choose_pads(game, volunteer)
            _record(game, volunteer, protocol, commands)
        trained = _train(game, Session(folder), has_new_blocks=bool(steps))
        if (folder / MODEL).exists() and game.window.visible:
            plays_as = _show_verdict(game, volunteer)
    except StoppedError:
        pass
    except WindowClosedError:  # what was recorded is still to be reported
        game.window.close_again()
    if not (_folder_of(volunteer) / MANIFEST).exists():
        return None
    session = Session(_folder_of(volunteer))
    conditions: list[str] = [block.condition for block in session.blocks]
    return Calibrated(session.folder, conditions, len(steps_left(session)), trained, plays_as)


def _folder_of(volunteer: Player) -> Path:
    assert volunteer.record, "a volunteer is always recorded"
    return volunteer.record


def _steps_to_record(volunteer: Player, protocol: StudyProtocol | None) -> list[Step]:
    """A session that is complete can be trained without a stream or pads."""
    if not (_folder_of(volunteer) / MANIFEST).exists():
        return (protocol or load_protocol("default")).steps()
    with writing(_folder_of(volunteer), volunteer.settings, volunteer.participant) as session:
        adopt_protocol(session, protocol)
        return [step for _, step in steps_left(session)]


def _record(
    game: Game, volunteer: Player, protocol: StudyProtocol | None, commands: list[list[str]]
) -> None:
    """`commands` are those that the user has agreed to."""
    show(
        game.window, "Connecting", [volunteer.headset or volunteer.settings.eeg.stream], plain=True
    )
    with open_player(volunteer, game.say) as opened, ExitStack() as stack:
        assert opened.recording
        recording, session = opened.recording, opened.recording.session
        adopt_protocol(session, protocol)
        if any(one not in commands for one in commands_of(s for _, s in steps_left(session))):
            raise BofError("The protocol's commands changed after you were asked. Start again.")
        if recording.recorder.source.simulated:
            game.window.badge = game.window.badge or "SIMULATED EEG"
        signal_check(game, recording.recorder)
        # Only now is it settled which EX sockets have an electrode.
        for remark in recording.recorder.source.describe_again(recording.recorder.recent()):
            game.say(remark)
        in_the_air = any(
            step.input != "pads" and step.condition == "air" for _, step in steps_left(session)
        )
        if in_the_air and not recording.has_emg_of_both_arms:
            game.say("Warning: without EMG on both forearms, the strokes in the air stay unknown.")
        runner = ProtocolRunner(game, opened, stack)
        while left := steps_left(session):
            try:
                runner.record(*left[0])
            except StoppedError:
                if not game.window.visible:
                    raise
                if not steps_left(session):
                    return
                question, options = ["Train on what there is?"], ["Train", "Finish"]
                choice = ask(game.window, "Stopped", question, options, plain=True)
                if choice == "Finish":
                    raise
                if choice == "Train":  # else the experimenter went back, to the next block
                    return


def _train(game: Game, session: Session, has_new_blocks: bool) -> Trained | None:
    model = session.folder / MODEL
    if model_is_current(session):
        return Trained(load_model(model), [])  # learning has kept it up to date
    if session.labelled("real") and (has_new_blocks or not model.exists()):
        progress = progress_screen(game, "Training")
        return train_sessions([session.folder], game.settings.decoder, progress)
    return None


def _show_verdict(game: Game, volunteer: Player) -> Player | None:
    """Returns the volunteer as a player by EEG, if they want to play now."""
    session = Session(_folder_of(volunteer))
    trained = Trained(load_model(session.folder / MODEL), [])
    signal = session.read_block(session.blocks[-1]).signal
    review = review_of(
        f"The verdict for {session.participant}",
        signal,
        bad_electrodes(signal, game.settings.eeg.mains_hz),
        trained.model.card.verdict,
        trained.verdict_in_words(),
    )
    if game.window.blind:
        review = Review(
            "The session is complete", "Thank you", True, "", [], review.places, review.faults
        )
    if show_review(game.window, review, ["Play", "Finish"]) != "Play":
        return None
    lines = [f"The EEG of each song can be added to {session.folder}, or not be stored at all."]
    options = ["Do not record", "Record"]
    record = ask(game.window, "Record the play too?", lines, options) == "Record"
    return replace(
        volunteer,
        input=InputKind.EEG,
        session=session.folder,
        record=session.folder if record else None,
    )
