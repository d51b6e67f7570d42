"""The guided run: from a cap on a head to a trained model."""

from __future__ import annotations

from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from brainsonfire.decoding import Verdict, load_model
from brainsonfire.errors import BofError
from brainsonfire.flows._block_review import bad_electrodes, review_of
from brainsonfire.flows._blocks import BlockRecorder, progress_screen
from brainsonfire.flows._companions import DrummerInput
from brainsonfire.flows._game import Game
from brainsonfire.flows._play_recorder import has_both_arms
from brainsonfire.flows._protocols import Step, StudyProtocol, load_protocol
from brainsonfire.flows._set_up import (
    StoppedError,
    learn_pads_unless_known,
    open_pads,
    open_stream,
    signal_check,
    simulated_amplifier,
)
from brainsonfire.flows._training import Trained, train_sessions
from brainsonfire.sessions import MANIFEST, MODEL, Session, SessionWriter, next_free, writing
from brainsonfire.ui import WindowClosedError
from brainsonfire.ui.screens import ask, show_review


class CalibrationOptions(NamedTuple):
    folder: Path | None = None
    protocol: str | None = None
    participant: str = ""
    simulate: bool = False
    input_kind: str | None = None


class Calibrated(NamedTuple):
    folder: Path
    blocks: list[str]
    """The condition of each block in use."""
    steps_left: int
    trained: Trained | None
    wants_to_play: bool
    drummer: DrummerInput | None


def calibrate(game: Game, options: CalibrationOptions, stack: ExitStack) -> Calibrated | None:
    """None if nothing was recorded. A simulated amplifier lasts as long as the `stack`."""
    chosen = load_protocol(options.protocol) if options.protocol else None
    folder, trained, drummer, wants_to_play = options.folder, None, None, False
    try:
        folder = folder or _default_folder(game, options)
        drummer = DrummerInput(simulated_amplifier(game, stack)) if options.simulate else None
        with ExitStack() as recording:
            recorded = _record(game, recording, folder, chosen, options, drummer)
        session, has_model = Session(folder), (folder / MODEL).exists()
        if has_model and any(block.live for block in session.blocks[-1:]):
            trained = Trained(load_model(folder / MODEL), [])  # play has kept it up to date
        elif session.labelled("real") and (recorded or not has_model):
            trained = train_sessions(
                [folder], game.settings.decoder, progress_screen(game, "Training")
            )
        if (folder / MODEL).exists() and game.window.visible:
            wants_to_play = _show_verdict(game, session)
    except StoppedError:
        pass
    except WindowClosedError:  # what was recorded is still to be reported
        game.window.close_again()
    if not folder or not (folder / MANIFEST).exists():
        return None
    if drummer:
        drummer.condition = "real"
    session = Session(folder)
    conditions: list[str] = [block.condition for block in session.blocks]
    return Calibrated(
        folder, conditions, len(_steps_left(session)), trained, wants_to_play, drummer
    )


def _steps_left(session: Session) -> list[tuple[int, Step]]:
    manifest = session.manifest
    steps = StudyProtocol.model_validate(manifest.protocol).steps() if manifest.protocol else []
    done = {block.step for block in manifest.blocks if block.status == "kept"}
    return [(number, step) for number, step in enumerate(steps) if number not in done]


def _default_folder(game: Game, options: CalibrationOptions) -> Path:
    """A new session, unless the last one is unfinished and the experimenter wants to resume it."""
    root = Path(game.settings.sessions.folder)
    fresh = next_free(root)
    newest = max(root.glob(f"*/{MANIFEST}"), key=lambda path: path.stat().st_mtime_ns, default=None)
    # With no one to ask, a real volunteer is never taken for the one before.
    if newest and (game.window.visible or options.simulate):
        with suppress(BofError):
            last = Session(newest.parent)
            alike = last.simulated == options.simulate or not last.blocks
            left, guided = len(_steps_left(last)), last.manifest.protocol
            untrained = guided and "real" in last.conditions and not (last.folder / MODEL).exists()
            if (left or untrained) and alike and options.participant in ("", last.participant):
                words = f"{last.folder} ({last.participant}) has {left or 'no'} blocks to go."
                choice = ask(
                    game.window,
                    "An unfinished session",
                    [words],
                    ["Resume it", "New session"],
                    True,
                )
                if choice is None:
                    raise StoppedError
                return last.folder if choice == "Resume it" else fresh
    return fresh


def _adopt(session: SessionWriter, chosen: StudyProtocol | None) -> None:
    manifest = session.manifest
    if chosen or not manifest.protocol:
        protocol = chosen or load_protocol("default")
        conditions = dict(enumerate(step.condition for step in protocol.steps()))
        if any(
            b.step is not None and conditions.get(b.step) != b.condition for b in session.blocks
        ):
            raise BofError(
                f"{session.folder} began with another protocol. Leave --protocol out to resume it."
            )
        manifest.protocol = protocol.model_dump()
        session.save()


def _record(
    game: Game,
    stack: ExitStack,
    folder: Path,
    chosen: StudyProtocol | None,
    options: CalibrationOptions,
    drummer: DrummerInput | None,
) -> bool:
    """Whether any block was recorded. A new session is made only once there is a stream."""

    def open_session() -> SessionWriter:
        session = stack.enter_context(writing(folder, game.settings, options.participant))
        _adopt(session, chosen)
        return session

    session = open_session() if (folder / MANIFEST).exists() else None
    if session and not _steps_left(session):
        return False
    recorder = open_stream(game, stack)
    pads = drummer or open_pads(game, stack, options.input_kind)
    session = session or open_session()
    blocks = BlockRecorder(game, session, pads, recorder, stack.enter_context(ExitStack()))
    in_the_air = any(s.input == "eeg" and s.condition == "air" for _, s in _steps_left(session))
    if in_the_air and not has_both_arms(recorder.source.channels):
        game.say("Warning: without EMG on both forearms, the strokes in the air stay unknown.")
    game.say(f"Recording participant {session.participant} into {folder}.")
    signal_check(game, recorder)
    learn_pads_unless_known(game, pads)
    with suppress(StoppedError):
        while left := _steps_left(session):
            blocks.record(*left[0])
    if _steps_left(session) and not (
        game.window.visible
        and ask(game.window, "Stopped", ["Train on what there is?"], ["Train", "Finish"], True)
        == "Train"
    ):
        raise StoppedError
    return True


def _show_verdict(game: Game, session: Session) -> bool:
    """Whether the player wants to play now."""
    trained, signal = (
        Trained(load_model(session.folder / MODEL), []),
        session.read_block(session.blocks[-1]).signal,
    )
    verdict, bad = (
        Verdict.of_json(trained.model.card.verdict),
        bad_electrodes(signal, game.settings.eeg.mains_hz),
    )
    review = review_of(
        f"The verdict for {session.participant}", signal, bad, verdict, trained.verdict_in_words()
    )
    return show_review(game.window, review, ["Play", "Finish"]) == "Play"
