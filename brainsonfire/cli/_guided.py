"""The guided run: from a cap on a head to a trained model."""

from __future__ import annotations

from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

from brainsonfire.cli import _set_up
from brainsonfire.cli._blocks import BlockRecorder, progress_screen
from brainsonfire.cli._common import say
from brainsonfire.cli._companions import MarkerSender, SimulatedDrummer, SongRecorder
from brainsonfire.cli._playing import PlayOptions, open_input, play_from_menu, with_model
from brainsonfire.cli._protocols import Protocol, Step, load_protocol
from brainsonfire.cli._set_up import StoppedError
from brainsonfire.cli._train import train_sessions
from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.inputs._base import Companion
from brainsonfire.sessions import Session
from brainsonfire.sessions._session import (
    MANIFEST,
    MODEL,
    SessionWriter,
    blocks_in_use,
    manifest_of,
    next_free,
    writing,
)
from brainsonfire.ui._dialog import ask
from brainsonfire.ui._stage import Stage


class Request(NamedTuple):
    folder: Path | None
    protocol: str | None
    participant: str
    simulate: bool
    input_kind: str | None
    headless: bool


def guided_run(request: Request, settings: Settings) -> tuple[dict[str, Any], list[str]]:
    """Returns the result as JSON, and in words."""
    chosen = load_protocol(request.protocol) if request.protocol else None
    folder = request.folder
    result: dict[str, Any] = {}
    lines: list[str] = []
    with (
        Stage(settings, request.headless, say, request.simulate) as stage,
        ExitStack() as stack,
        suppress(StoppedError),
    ):
        folder = folder or _default_folder(stage, request)
        drummer = (
            SimulatedDrummer(_set_up.simulated_amplifier(stage, stack))
            if request.simulate
            else None
        )
        with ExitStack() as recording:
            recorded = _record(stage, recording, folder, chosen, request, drummer)
        if "real" in Session(folder).conditions and (recorded or not (folder / MODEL).exists()):
            result, lines = train_sessions(
                [folder], stage.settings.decoder, progress_screen(stage, "Training")
            )
        if (folder / MODEL).exists():
            _offer_to_play(stage, folder, lines, drummer)
    if not folder or not (folder / MANIFEST).exists():
        return {"session": None, "finished": False}, ["Nothing was recorded."]
    session = Session(folder)
    left, blocks = len(_steps_left(session)), [block.condition for block in blocks_in_use(session)]
    lines.append(f"{folder} has {len(blocks)} blocks.")
    lines += [
        f"{left} are still to do: bof calibrate --session "
        f"{folder}{' --simulate' * request.simulate}"
    ] * bool(left)
    return result | {"session": str(folder), "blocks": blocks, "finished": not left}, lines


def _steps_left(session: Session) -> list[tuple[int, Step]]:
    manifest = manifest_of(session)
    steps = Protocol.model_validate(manifest.protocol).steps() if manifest.protocol else []
    done = {block.step for block in manifest.blocks if block.status == "kept"}
    return [(number, step) for number, step in enumerate(steps) if number not in done]


def _default_folder(stage: Stage, request: Request) -> Path:
    """A new session, unless the last one is unfinished and the experimenter wants to resume it."""
    root = Path(stage.settings.sessions.folder)
    fresh = next_free(root)
    newest = max(root.glob(f"*/{MANIFEST}"), key=lambda path: path.stat().st_mtime_ns, default=None)
    # With no one to ask, a real volunteer is never taken for the one before.
    if newest and (stage.window.visible or request.simulate):
        with suppress(BofError):
            last = Session(newest.parent)
            alike = last.simulated == request.simulate or not blocks_in_use(last)
            left, guided = len(_steps_left(last)), manifest_of(last).protocol
            untrained = guided and "real" in last.conditions and not (last.folder / MODEL).exists()
            if (left or untrained) and alike and request.participant in ("", last.participant):
                words = f"{last.folder} ({last.participant}) has {left or 'no'} blocks to go."
                choice = ask(
                    stage.window,
                    "An unfinished session",
                    [words],
                    ["Resume it", "New session"],
                    True,
                )
                if choice is None:
                    raise StoppedError
                return last.folder if choice == "Resume it" else fresh
    return fresh


def _adopt(session: SessionWriter, chosen: Protocol | None) -> None:
    manifest = manifest_of(session)
    if chosen or not manifest.protocol:
        protocol = chosen or load_protocol("default")
        conditions = dict(enumerate(step.condition for step in protocol.steps()))
        if any(
            b.step is not None and conditions.get(b.step) != b.condition
            for b in blocks_in_use(session)
        ):
            raise BofError(
                f"{session.folder} began with another protocol. Leave --protocol out to resume it."
            )
        manifest.protocol = protocol.model_dump()
        session.save()


def _record(
    stage: Stage,
    stack: ExitStack,
    folder: Path,
    chosen: Protocol | None,
    request: Request,
    drummer: SimulatedDrummer | None,
) -> bool:
    """Whether any block was recorded. A new session is made only once there is a stream."""

    def open_session() -> SessionWriter:
        session = stack.enter_context(writing(folder, stage.settings, request.participant))
        _adopt(session, chosen)
        return session

    session = open_session() if (folder / MANIFEST).exists() else None
    if session and not _steps_left(session):
        return False
    recorder = _set_up.open_stream(stage, stack)
    pads = drummer or _set_up.open_pads(stage, stack, request.input_kind)
    session = session or open_session()
    songs = SongRecorder(session, recorder, stage.settings.eeg)
    say(f"Recording participant {session.participant} into {folder}.")
    _set_up.signal_check(stage, recorder)
    _set_up.learn_pads_unless_known(stage, pads)
    blocks = BlockRecorder(stage, session, pads, songs)
    with suppress(StoppedError):
        while left := _steps_left(session):
            blocks.record(*left[0])
    if _steps_left(session) and not (
        stage.window.visible
        and ask(stage.window, "Stopped", ["Train on what there is?"], ["Train", "Finish"], True)
        == "Train"
    ):
        raise StoppedError
    return True


def _offer_to_play(
    stage: Stage, folder: Path, lines: list[str], drummer: SimulatedDrummer | None
) -> None:
    shown = [" ".join(line.split()) for line in lines[-6:]]
    if (
        stage.window.visible
        and ask(stage.window, "The verdict", shown, ["Play", "Finish"], True) == "Play"
    ):
        options = PlayOptions("eeg", folder, gap_seconds=stage.settings.game.eeg_gap_ms / 1000)
        options = with_model(options, stage.settings)
        companions: list[Companion] = [MarkerSender(stage.settings.eeg)]
        if drummer:
            drummer.condition = "real"
            companions.append(drummer)
        with closing(open_input(options, stage.settings)) as decoder:
            play_from_menu(stage, decoder, options, companions)
