"""One block of the guided run: the instructions, the song, and what came of it."""

from __future__ import annotations

import random
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

from brainsonfire._base import SIMULATED_NOTE, Progress
from brainsonfire.errors import BofError
from brainsonfire.flows.calibration._block_review import (
    advice_for,
    findings_of,
    review_of,
    verdict_so_far,
)
from brainsonfire.flows.calibration._resuming import steps_left
from brainsonfire.flows.calibration._set_up import StoppedError, learn_volunteers_pads
from brainsonfire.flows.calibration._signal_check import signal_check
from brainsonfire.flows.calibration._toe_trials import record_toe_trials
from brainsonfire.flows.offline import Step, StudyProtocol, train_sessions
from brainsonfire.flows.players import EegPlayer, Game, OpenPlayer, Task, switch_to_eeg
from brainsonfire.sessions import MODEL, Block, Session
from brainsonfire.ui.screens import (
    Ending,
    Instructions,
    ResultsView,
    ask,
    show,
    show_instructions,
    show_results,
    show_review,
)
from brainsonfire.verdict import Verdict
from brainsonfire.wording import accuracy_in_words, counts_in_words

_TITLES = {
    "real": "Real drumming",
    "air": "Air drumming",
    "imagined": "Imagined drumming",
    "observe": "Watching",
    "toes": "Moving the toes",
    "imagined-toes": "Imagined toe movement",
}
_PLAY_NOW, _CHECK_SIGNAL = "Play by EEG", "Check signal"

_GET_READY_SECONDS = 3  # before each block


def progress_screen(game: Game, title: str) -> Progress:
    return lambda doing, done: show(game.window, title, [doing, f"{done:.0%}"], plain=True)


def instructions_for(session: Session, number: int, title: str) -> Instructions:
    """For the step with this number. What is left follows from the blocks that the session has."""
    steps = StudyProtocol.model_validate(session.manifest.protocol).steps()
    to_record = dict(steps_left(session))
    return Instructions(
        title=title,
        condition=steps[number].condition,
        words=steps[number].instructions,
        time_left=f"{time_left_in_words([*to_record.values()])} Rest for as long as you like.",
        recorded=[index not in to_record for index in range(len(steps))],
        current=number,
    )


class ProtocolRunner:
    """Records the steps of a session's protocol, one at a time."""

    def __init__(self, game: Game, volunteer: OpenPlayer, stack: ExitStack) -> None:
        """The `stack` holds the volunteer's decoder, while there is one."""
        assert volunteer.recording
        self._game, self._volunteer, self._stack = game, volunteer, stack
        self._session = session = volunteer.recording.session
        self._protocol = StudyProtocol.model_validate(session.manifest.protocol)
        self._recorder = volunteer.recording.recorder
        self._pads_suit = False
        """Whether the pads were learned from this volunteer, and have served well since."""
        self._by_eeg: EegPlayer | None = None
        self._learning_curve: list[tuple[int, float]] = []
        self._playing_early = self._protocol.early_play and any(b.live for b in session.blocks)
        """Whether the remaining songs of real drumming are played by EEG."""

    def record(self, number: int, step: Step) -> None:
        window, name = self._game.window, _TITLES.get(step.condition, step.condition.capitalize())
        by_eeg = step.by_eeg or (self._playing_early and step.condition == "real")
        title = f"Block {number + 1} of {len(self._protocol.steps())}: {name}"
        title += ", played by EEG" if by_eeg else ""
        if step.condition == "real" and not self._pads_suit:
            learn_volunteers_pads(self._game, self._volunteer.source)
            self._pads_suit = True
        if by_eeg:
            self._by_eeg = self._by_eeg or self._start_decoder()
        else:
            self._by_eeg = None  # the next model must know this block too
            self._stack.close()
        instructions = instructions_for(self._session, number, title)
        while not (choice := show_instructions(window, instructions, ["Start", "Stop"])):
            signal_check(self._game, self._recorder, escape_stops=False)  # the screen before
        if choice == "Stop":
            raise StoppedError
        self._game.say(f"{title}.")
        blocks, earlier = self._session.manifest.blocks, len(self._session.manifest.blocks)
        try:
            ending = self._play(step, Task(step.condition, number))
        except BofError as error:
            if not window.visible:
                raise
            ask(window, "That did not work", [str(error)], ["Back"], plain=True)
            return
        if len(blocks) > earlier:
            self._review(title, blocks[-1], ending, step)

    def _start_decoder(self) -> EegPlayer:
        """It gets a model of all the blocks so far."""
        game, session = self._game, self._session
        was_playing = any(block.live for block in session.blocks[-1:])
        if not (was_playing and (session.folder / MODEL).exists()):
            train_sessions(
                [session.folder], game.settings.decoder, progress_screen(game, "Training")
            )
        return self._stack.enter_context(switch_to_eeg(self._volunteer, game.say))

    def _play(self, step: Step, task: Task) -> Ending:
        game = self._game
        if not step.is_drumming:
            with game.window.marked_as_recording(self._volunteer.recording_mark):
                return record_toe_trials(game, self._volunteer, step, task)
        while self._by_eeg and self._by_eeg.is_learning:
            lines = ["This takes a few seconds."]
            show(game.window, "Learning from the last song", lines, plain=True)
        is_early_play = self._by_eeg is not None and not step.by_eeg  # which looks like the game
        return game.play_once(
            [self._by_eeg or self._volunteer],
            [step.chart(random.getrandbits(32))],
            task=task,
            plain=not is_early_play,
            keep_replay=False,
        )

    def _review(self, title: str, block: Block, ending: Ending, step: Step) -> None:
        game, session = self._game, self._session
        if ending == Ending.RESTART:
            return session.mark(block, "set-aside")
        if ending == Ending.FINISHED:
            session.mark(block, "kept")
        stored, options = session.read_block(block), ["Keep", "Redo", "Stop"]
        remarks = game.last.remarks if game.last and step.is_drumming else ()
        found = findings_of(stored, game.settings.eeg.mains_hz, ending != Ending.QUIT, remarks)
        bad, verdict, lines = found.bad_electrodes, None, found.in_words()
        if found.miscounts and remarks:
            self._pads_suit = False
        to_come = self._protocol.steps()[(block.step or 0) + 1 :]
        if block.live and game.last and (result := game.last.decoders[0]):
            lines.append(counts_in_words(result.measured))
            show_results(game.window, ResultsView(game.last.replay, None, result), ["Continue"])
        elif block.condition == "real":
            verdict = self._verdict_so_far()
            lines.append(accuracy_in_words(verdict))
            if verdict:
                lines += [f"Set aside: {artefact}" for artefact in verdict.set_aside]
                lines += advice_for(verdict, bad)
            is_ready = verdict and verdict.playable and not found.miscounts
            # The offer would give the verdict away in a blind study.
            if self._protocol.early_play and to_come and is_ready and not game.window.blind:
                lines.append("That is enough to play by EEG. The model goes on learning meanwhile.")
                options.insert(0, _PLAY_NOW)
        lines += [SIMULATED_NOTE] * block.simulated
        for line in lines:
            if line not in remarks:  # those were said as the song ended
                game.say(line)
        if game.window.blind:  # only the terminal hears of the decoder
            verdict, lines = None, found.in_words() + [SIMULATED_NOTE] * block.simulated
        review = review_of(title, stored.signal, bad, verdict, lines, found)
        if to_come and verdict and not (verdict.playable or verdict.confounds or found.miscounts):
            review.answer += (
                " yet"  # the first songs are seldom enough, which should not dishearten
            )
        options += [_CHECK_SIGNAL] * bool(bad or found.alerts or self._recorder.alerts)
        while (choice := show_review(game.window, review, options)) == _CHECK_SIGNAL:
            signal_check(game, self._recorder, escape_stops=False)
        if choice == "Stop":
            raise StoppedError
        if choice:
            session.mark(block, "set-aside" if choice == "Redo" else "kept")
        self._playing_early |= choice == _PLAY_NOW
        if self._by_eeg and step.learn and block.labelled and choice != "Redo":
            self._by_eeg.learn()

    def _verdict_so_far(self) -> Verdict | None:
        """Its learning curve has a point for each block that was reviewed."""
        progress = progress_screen(self._game, "Checking the block")
        if not (verdict := verdict_so_far(self._session, self._game.settings.decoder, progress)):
            return None
        self._learning_curve += verdict.learning_curve
        return replace(verdict, learning_curve=sorted(self._learning_curve))


def time_left_in_words(steps: Sequence[Step]) -> str:
    """Of these steps, which are still to be recorded. Breaks are the volunteer's own to choose."""
    which = "This is the last block" if len(steps) == 1 else f"{len(steps)} blocks to go"
    songs = {step.song: step for step in steps if step.is_drumming}  # each is read only once
    try:
        song_seconds = {song: step.chart(0).seconds for song, step in songs.items()}
    except BofError:  # a song has gone since the session began; its own block will say so
        return f"{which}."
    seconds = sum(
        song_seconds[step.song] if step.is_drumming else step.trials * step.trial_seconds
        for step in steps
    )
    return f"{which}: {about_minutes(seconds + _GET_READY_SECONDS * len(steps))} of recording."


def about_minutes(seconds: float) -> str:
    minutes = round(seconds / 60)
    return f"about {minutes} minutes" if minutes > 1 else "about a minute"
