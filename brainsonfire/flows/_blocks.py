"""One block of the guided run: instructions, the song, and what came of it."""

from __future__ import annotations

import random
from collections import Counter

from brainsonfire._base import SIMULATED_NOTE, Progress, now
from brainsonfire.decoding.training import fit_model, prepare
from brainsonfire.eeg import faults
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, Lane
from brainsonfire.flows._companions import DrummerInput, MarkerSender, SongRecorder
from brainsonfire.flows._game import Game
from brainsonfire.flows._protocols import Step, StudyProtocol
from brainsonfire.flows._set_up import StoppedError
from brainsonfire.inputs import Cue, Input
from brainsonfire.sessions import Block, SessionWriter
from brainsonfire.ui.screens import TrialView, ask, run_trial, show

_TITLES = {
    "real": "Real drumming",
    "air": "Air drumming",
    "imagined": "Imagined drumming",
    "observe": "Watching",
}
_TOE_CUES = {"toes": "Keep moving your toes", "imagined-toes": "Imagine moving your toes"}
_QUALITY_LOOKS = 10


def progress_screen(game: Game, title: str) -> Progress:
    return lambda doing, done: show(game.window, title, [doing, f"{done:.0%}"], plain=True)


class BlockRecorder:
    def __init__(
        self, game: Game, session: SessionWriter, pads: Input, songs: SongRecorder
    ) -> None:
        self._game, self._session, self._pads, self._songs = game, session, pads, songs
        self._markers = MarkerSender(game.settings.eeg)
        self._total = len(StudyProtocol.model_validate(session.manifest.protocol).steps())

    def record(self, number: int, step: Step) -> None:
        window, name = self._game.window, _TITLES.get(step.condition, step.condition.capitalize())
        title = f"Block {number + 1} of {self._total}: {name}"
        lines = [step.instructions, "Rest for as long as you like."]
        if ask(window, title, lines, ["Start", "Stop"], plain=True) != "Start":
            raise StoppedError
        self._game.say(f"{title}.")
        self._songs.condition, self._songs.step, self._songs.writer = step.condition, number, None
        try:
            ending = self._play(step) if step.is_drumming else self._cue_toes(step)
        except BofError as error:
            if not window.visible:
                raise
            ask(window, "That did not work", [str(error)], ["Back"], plain=True)
            return
        if self._songs.writer:
            self._review(title, self._songs.writer.block, ending)

    def _play(self, step: Step) -> str:
        game, settings = self._game, self._game.settings
        if isinstance(self._pads, DrummerInput):
            self._pads.condition = step.condition
        game.settings = settings.changed("game", plain=True)
        try:
            chart, companions = step.chart(random.getrandbits(32)), [self._songs, self._markers]
            return game.play_once(
                chart, self._pads, companions, step.condition == "real", keep=False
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

    def _review(self, title: str, block: Block, ending: str) -> None:
        session, window = self._session, self._game.window
        if ending != "quit":
            session.mark(block, "kept" if ending == "finished" else "set-aside")
        if ending == "restart":
            return
        lines = self._summary(block)
        if ending == "quit":
            lines.insert(0, "It was not finished. Its part is used unless you redo it.")
        for line in lines:
            self._game.say(line)
        choice = ask(window, title, lines, ["Keep", "Redo", "Stop"], plain=True)
        if choice in ("Keep", "Redo"):
            session.mark(block, "kept" if choice == "Keep" else "set-aside")
        elif choice == "Stop":
            raise StoppedError

    def _summary(self, block: Block) -> list[str]:
        stored, settings = self._session.read_block(block), self._game.settings
        signal, hands = stored.signal, Counter(hit.lane for hit in stored.marks["hit"])
        span, seen = round(3 * signal.sfreq), Counter[tuple[str, str]]()
        starts = range(0, signal.n_samples - span, max(span, signal.n_samples // _QUALITY_LOOKS))
        for start in starts:
            seen.update(
                faults(
                    signal.read(start, start + span),
                    signal.sfreq,
                    signal.channels,
                    settings.eeg.mains_hz,
                ).items()
            )
        bad = [
            f"{name} ({kind})" for (name, kind), count in seen.items() if 3 * count > len(starts)
        ]
        lines = [
            f"Hits recorded: {hands.total()} ({hands[Lane.LEFT]} left, {hands[Lane.RIGHT]} right) "
            f"for {len(stored.marks['note'])} notes.",
            f"Samples lost: {stored.lost_samples}"
            + (f", in {len(signal.breaks)} breaks." if signal.breaks else "."),
            f"Bad channels ({len(bad)}): {', '.join(bad[:12]) or 'none'}.",
        ]
        if block.condition != "real":
            return lines
        progress = progress_screen(self._game, "Checking the block")
        try:
            data = prepare(self._session.recordings("real"), settings.decoder, progress)
            verdict = fit_model(data, settings.decoder, progress=progress, with_curve=False).verdict
        except BofError:
            return [*lines, "Accuracy so far: too little data to tell."]
        accuracy = f"{verdict.trial_accuracy:.0%} on trials (luck gives up to 50%)"
        accuracy += f", {verdict.hit_rate:.0%} hits in play"
        lines.append(f"Accuracy so far: {accuracy}.")
        return [*lines, SIMULATED_NOTE] if block.simulated else lines
