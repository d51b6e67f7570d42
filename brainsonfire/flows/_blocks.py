"""One block of the guided run: instructions, the song, and what came of it."""

from __future__ import annotations

import random
from contextlib import ExitStack, closing
from dataclasses import replace

from brainsonfire._base import SIMULATED_NOTE, Progress, now
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, Lane
from brainsonfire.flows._block_review import (
    accuracy_in_words,
    bad_electrodes,
    block_in_words,
    review_of,
    verdict_so_far,
)
from brainsonfire.flows._chosen_model import ChosenModel, open_decoder
from brainsonfire.flows._companions import DrummerInput, MarkerSender, SongRecorder
from brainsonfire.flows._game import Game
from brainsonfire.flows._learning import Learner
from brainsonfire.flows._play_recorder import PlayRecorder
from brainsonfire.flows._protocols import Step, StudyProtocol
from brainsonfire.flows._set_up import StoppedError
from brainsonfire.flows._training import train_sessions
from brainsonfire.inputs import Cue, EegInput, Input
from brainsonfire.sessions import MODEL, Block, Recorder, SessionWriter
from brainsonfire.ui import Entrant
from brainsonfire.ui.screens import (
    ResultsView,
    TrialView,
    ask,
    run_trial,
    show,
    show_results,
    show_review,
)

_TITLES = {
    "real": "Real drumming",
    "air": "Air drumming",
    "imagined": "Imagined drumming",
    "observe": "Watching",
}
_PLAY_NOW = "Play by EEG"
_TOE_CUES = {"toes": "Keep moving your toes", "imagined-toes": "Imagine moving your toes"}


def progress_screen(game: Game, title: str) -> Progress:
    return lambda doing, done: show(game.window, title, [doing, f"{done:.0%}"], plain=True)


class BlockRecorder:
    def __init__(
        self, game: Game, session: SessionWriter, pads: Input, recorder: Recorder, stack: ExitStack
    ) -> None:
        self._game, self._session, self._pads = game, session, pads
        self._recorder, self._stack = recorder, stack
        self._songs = SongRecorder(session, recorder, game.settings.eeg)
        self._markers = MarkerSender(game.settings.eeg)
        self._protocol = StudyProtocol.model_validate(session.manifest.protocol)
        self._live: tuple[EegInput, PlayRecorder] | None = None
        self._learning: list[tuple[int, float]] = []
        self._playing_early = self._protocol.early_play and any(b.live for b in session.blocks)

    def record(self, number: int, step: Step) -> None:
        window, name = self._game.window, _TITLES.get(step.condition, step.condition.capitalize())
        by_eeg = step.input == "eeg" or (self._playing_early and step.condition == "real")
        title = f"Block {number + 1} of {len(self._protocol.steps())}: {name}"
        title += ", played by EEG" if by_eeg else ""
        if not by_eeg:
            self._live = None  # the next model must know this block too
        songs = self._by_eeg()[1] if by_eeg else self._songs
        lines = [step.instructions, "Rest for as long as you like."]
        if ask(window, title, lines, ["Start", "Stop"], plain=True) != "Start":
            raise StoppedError
        self._game.say(f"{title}.")
        songs.condition, songs.step, songs.writer = step.condition, number, None
        try:
            ending = self._play(step, by_eeg) if step.is_drumming else self._cue_toes(step)
        except BofError as error:
            if not window.visible:
                raise
            ask(window, "That did not work", [str(error)], ["Back"], plain=True)
            return
        if songs.writer:
            self._review(title, songs.writer.block, ending, step)

    def _by_eeg(self) -> tuple[EegInput, PlayRecorder]:
        """The decoder, with a model of the blocks so far."""
        if not self._live:
            game, session, stack = self._game, self._session, self._stack
            stack.close()
            if not (any(b.live for b in session.blocks[-1:]) and (session.folder / MODEL).exists()):
                progress = progress_screen(game, "Training")
                train_sessions([session.folder], game.settings.decoder, progress)
            model = ChosenModel(session.folder)
            decoder = stack.enter_context(closing(open_decoder(model, game.settings, False)))
            learner = stack.enter_context(Learner(session.folder, model, game.say))
            self._live = (
                decoder,
                PlayRecorder(session, self._recorder, game.settings, decoder, learner),
            )
        return self._live

    def _play(self, step: Step, by_eeg: bool) -> str:
        game, settings, pads = self._game, self._game.settings, self._pads
        if isinstance(pads, DrummerInput):
            pads.condition = step.condition
        if step.input == "eeg" or not by_eeg:  # early play looks like the game that it is
            game.settings = settings.changed("game", plain=True)
        try:
            chart, real = step.chart(random.getrandbits(32)), step.condition == "real"
            if not by_eeg:
                return game.play_once(
                    [Entrant(chart, pads, [self._songs, self._markers], real)], keep=False
                )
            decoder, songs = self._by_eeg()
            songs.watch(step.condition, pads if real else None)
            while songs.learner.busy:
                show(
                    game.window,
                    "Learning from the last song",
                    ["This takes a few seconds."],
                    plain=True,
                )
            return game.play_once(
                [Entrant(chart, decoder, [pads, songs, self._markers])], keep=False
            )
        finally:
            game.settings = settings

    def _cue_toes(self, step: Step) -> str:
        songs, view, window = self._songs, TrialView("Get ready"), self._game.window

        def update() -> None:
            view.problem = songs.problem()

        start = now()
        songs.song_started(Cue(step.condition, 0.0, (), lambda time: start + time))
        try:
            for number, moving in enumerate([None, *step.toe_trials(random.getrandbits(32))]):
                while view.problem:
                    if not run_trial(window, view, now() + 0.2, update):
                        return "quit"
                if moving is not None:
                    view = TrialView(
                        _TOE_CUES[step.condition] if moving else "Relax",
                        f"Trial {number} of {step.trials}",
                        1 if moving else -1,
                    )
                if moving:
                    songs.log("note", now(), lane=Lane.RIGHT, duration=step.trial_seconds)
                    self._markers.note_due(Hit(now(), Lane.RIGHT))
                    if isinstance(self._pads, DrummerInput):
                        self._pads.amplifier.move_toes(now(), step.trial_seconds)
                if not run_trial(
                    window, view, now() + (step.trial_seconds if number else 1.5), update
                ):
                    return "quit"
            return "finished"
        finally:
            songs.song_ended()

    def _review(self, title: str, block: Block, ending: str, step: Step) -> None:
        game, session = self._game, self._session
        if ending != "quit":
            session.mark(block, "kept" if ending == "finished" else "set-aside")
        if ending == "restart":
            return
        stored, options = session.read_block(block), ["Keep", "Redo", "Stop"]
        bad, verdict = bad_electrodes(stored.signal, game.settings.eeg.mains_hz), None
        lines = block_in_words(stored, bad)
        if ending == "quit":
            lines.insert(0, "It was not finished. Its part is used unless you redo it.")
        if block.live and game.last and (result := game.last.decoders[0]):
            lines.append(result.in_words())
            show_results(game.window, ResultsView(game.last.replay, None, result), ["Continue"])
        elif block.condition == "real":
            progress = progress_screen(game, "Checking the block")
            verdict = verdict_so_far(session, game.settings.decoder, progress)
            lines.append(accuracy_in_words(verdict))
            if verdict:
                lines += verdict.set_aside + verdict.advice
                self._learning += verdict.learning_curve  # each block adds a point
                verdict = replace(verdict, learning_curve=sorted(self._learning))
            to_come = self._protocol.steps()[(block.step or 0) + 1 :]
            if self._protocol.early_play and to_come and verdict and verdict.playable:
                lines.append("That is enough to play by EEG. The model goes on learning meanwhile.")
                options.insert(0, _PLAY_NOW)
        lines += [SIMULATED_NOTE] * block.simulated
        for line in lines:
            game.say(line)
        choice = show_review(
            game.window, review_of(title, stored.signal, bad, verdict, lines), options
        )
        if choice == "Stop":
            raise StoppedError
        if choice:
            session.mark(block, "set-aside" if choice == "Redo" else "kept")
        self._playing_early |= choice == _PLAY_NOW
        if (
            self._live
            and self._live[1].learns
            and step.learn
            and block.labelled
            and choice != "Redo"
        ):
            self._live[1].learner.start()
