"""One block of the guided run: the instructions, the song, and what came of it."""

from __future__ import annotations

import random
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import NamedTuple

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
from brainsonfire.flows.calibration._toe_trials import record_rest, record_toe_trials
from brainsonfire.flows.offline import Step, StudyProtocol, train_sessions
from brainsonfire.flows.players import (
    DecodedPlayer,
    Game,
    OpenPlayer,
    Task,
    switch_to_eeg,
    switch_to_imagery,
    switch_to_socket,
)
from brainsonfire.game import steering_in_words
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
    "rest": "Rest",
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
        long_notes=steps[number].input == "imagery",
    )


def model_is_current(session: Session) -> bool:
    """Whether the drum model played last, so that it is as the protocol's `learn` keys left it.

    Rest, imagery and an outside decoder's blocks may come between, and do not change it.
    """
    relevant = [
        block
        for block in session.blocks
        if not (block.condition == "rest" or block.long_notes or _is_outside(block))
    ]
    return bool(relevant and relevant[-1].live) and (session.folder / MODEL).exists()


def _is_outside(block: Block) -> bool:
    return block.live is not None and block.live.outside


class _Decoder(NamedTuple):
    """What plays a block. Blocks in a row that have the same one share its process."""

    input: str = "pads"
    assist: bool = False
    command: tuple[str, ...] = ()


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
        self._decoder, self._player = _Decoder(), volunteer
        """The volunteer as the player of the present block."""
        self._learning_curve: list[tuple[int, float]] = []
        self._playing_early = self._protocol.early_play and any(
            b.live and not _is_outside(b) for b in session.blocks
        )
        """Whether the remaining songs of real drumming are played by EEG."""

    def record(self, number: int, step: Step) -> None:
        window = self._game.window
        kind = "eeg" if self._playing_early and step.may_play_early else step.input
        title = self._title(number, step, kind)
        if step.condition == "real" and not self._pads_suit:
            learn_volunteers_pads(self._game, self._volunteer.source)
            self._pads_suit = True
        self._switch_to(_Decoder(kind, step.assist, tuple(step.command)))
        instructions = instructions_for(self._session, number, title)
        while not (choice := show_instructions(window, instructions, ["Start", "Stop"])):
            signal_check(self._game, self._recorder, escape_stops=False)  # the screen before
        if choice == "Stop":
            raise StoppedError
        self._game.say(f"{title}." + f" Label: {step.label}." * bool(step.label))
        blocks, earlier = self._session.manifest.blocks, len(self._session.manifest.blocks)
        try:
            ending = self._play(step, Task(step.condition, number, step.label))
        except BofError as error:
            if not window.visible:
                raise
            ask(window, "That did not work", [str(error)], ["Back"], plain=True)
            self._switch_to(_Decoder())  # so that a decoder which failed is started afresh
            return
        if len(blocks) > earlier:
            self._review(title, blocks[-1], ending, step)

    def _title(self, number: int, step: Step, kind: str) -> str:
        """It gives away neither the label nor which decoder plays, as the volunteer reads it."""
        name = _TITLES.get(step.condition, step.condition.capitalize())
        if kind == "imagery" and step.condition == "imagined":
            name = "Imagined hands"
        title = f"Block {number + 1} of {len(self._protocol.steps())}: {name}"
        return title if kind == "pads" else f"{title}, played by EEG"

    def _switch_to(self, decoder: _Decoder) -> None:
        """End the decoder that played last, and start this one, unless they are the same."""
        if decoder == self._decoder:
            return
        game, volunteer, enter = self._game, self._volunteer, self._stack.enter_context
        self._decoder, self._player = _Decoder(), volunteer
        self._stack.close()
        if decoder.input == "eeg":
            if not model_is_current(self._session):  # it gets a model of all the blocks so far
                progress = progress_screen(game, "Training")
                train_sessions([self._session.folder], game.settings.decoder, progress)
            self._player = enter(switch_to_eeg(volunteer, game.say, decoder.assist))
        elif decoder.input == "imagery":
            self._player = enter(switch_to_imagery(volunteer, game.say))
        elif decoder.input == "socket":
            self._player = enter(switch_to_socket(volunteer, decoder.command))
        self._decoder = decoder

    def _play(self, step: Step, task: Task) -> Ending:
        game, player = self._game, self._player
        if not step.is_drumming:
            record = record_toe_trials if step.has_trials else record_rest
            with game.window.marked_as_recording(self._volunteer.recording_mark):
                return record(game, self._volunteer, step, task)
        while isinstance(player, DecodedPlayer) and player.is_learning:
            lines = ["This takes a few seconds."]
            show(game.window, "Learning from the last song", lines, plain=True)
        is_early_play = self._decoder.input != step.input  # which looks like the game
        return game.play_once(
            [player],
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
        elif block.long_notes and game.last and ending == Ending.FINISHED:
            lines.append(f"Steering: {steering_in_words(game.last.replay).headline}")
            show_results(game.window, ResultsView(game.last.replay), ["Continue"])
        elif block.condition == "real" and not _is_outside(block):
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
        teaches = block.labelled and block.condition != "observe"
        if isinstance(self._player, DecodedPlayer) and step.learn and teaches and choice != "Redo":
            self._player.learn()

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
    try:
        # The repeats of a block are one object, whose song is read only once.
        lengths = {key: s.length_seconds() for key, s in {id(s): s for s in steps}.items()}
    except BofError:  # a song has gone since the session began; its own block will say so
        return f"{which}."
    seconds = sum(lengths[id(step)] for step in steps)
    return f"{which}: {about_minutes(seconds + _GET_READY_SECONDS * len(steps))} of recording."


def about_minutes(seconds: float) -> str:
    minutes = round(seconds / 60)
    return f"about {minutes} minutes" if minutes > 1 else "about a minute"
