"""A recording of imagined hands as a player: its cues are the notes, and its EEG plays them."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from brainsonfire._base import Say, counted
from brainsonfire.charts import chart_of_cues
from brainsonfire.config import Settings, load_defaults
from brainsonfire.decoding.imagery import check_electrodes
from brainsonfire.eeg import Role, names
from brainsonfire.eeg.files import read_recording
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind, Lane
from brainsonfire.flows.live import ReplayedBrain
from brainsonfire.flows.players._imagery_model import StartingWeights
from brainsonfire.flows.players._open_player import OpenPlayer, Task
from brainsonfire.flows.players._physionet import PhysionetRun
from brainsonfire.flows.players._player import Player
from brainsonfire.sessions import EventChoice, holds_simulated_eeg, with_movements
from brainsonfire.steering import REACTION_SECONDS, LongNote

_USUAL_CUE_SECONDS = 4.0  # for a trigger, which has no length; most experiments ask for about this


class CuedRecording:
    """A file that has been read and checked, before any window or process is opened for it."""

    def __init__(
        self, path: Path, codes: dict[Lane, list[str]], settings: Settings, say: Say
    ) -> None:
        """Without `codes`, the cues are PhysioNet's if it is their file, or else left and right."""
        self._run = run = PhysionetRun.of_file(path)
        if run and run.codes and not any(codes.values()):
            codes = run.codes
        file = read_recording(path, settings.eeg)
        recording, remarks = with_movements(file, str(path), EventChoice(codes))
        check_electrodes(names(recording.channels, Role.EEG))
        for remark in remarks:
            say(f"{path.name}: {remark}")
        self._recording = recording.with_flat(file.bad)
        self._simulated, self._weights = holds_simulated_eeg(path), StartingWeights()
        self.whose = run.in_words() if run else path.name
        self.chart = chart_of_cues(self.whose, self._long_notes(say))

    def _long_notes(self, say: Say) -> list[LongNote]:
        cues = [cue for cue in self._recording.movements if cue.usable]
        if not all(cue.duration for cue in cues):
            say(f"A cue with no length lasts {_USUAL_CUE_SECONDS:g} s, or until the next one.")
        ends = [*(cue.time for cue in cues[1:]), self._recording.seconds]
        notes = [
            LongNote(cue.time, cue.lane, min(cue.duration or _USUAL_CUE_SECONDS, end - cue.time))
            for cue, end in zip(cues, ends)
        ]
        long_enough = [note for note in notes if note.seconds > REACTION_SECONDS]
        if cues and not long_enough:
            raise BofError(
                f"The cues in {self.whose} last {REACTION_SECONDS:g} s or less. A long note needs "
                "a hand to be imagined for seconds. For drum strokes, see `bof import`."
            )
        if left_out := len(notes) - len(long_enough):
            say(f"Left out as too short to be long notes: {counted(left_out, 'cue')}.")
        return long_enough

    @property
    def banner(self) -> str:
        return f"A replay, not live play: {self.whose}"

    def standing_in_words(self) -> list[str]:
        """Whether the weights know this person, and where the person stands among the others."""
        card, person = self._weights.card, self._run and self._run.person
        lines = []
        if person in card.physionet_people:
            lines.append("The weights learnt from this person, which flatters the replay")
        elif person:
            lines.append("The weights have never seen this person")
        if others := [share for one, share in card.physionet_shares.items() if one != person]:
            spread = f"{min(others):.0%} to {max(others):.0%}"
            if person and (own := card.physionet_shares.get(person)) is not None:
                place = 1 + sum(share > own for share in others)
                lines += [
                    f"Number {place} of {len(others) + 1} people: {own:.0%} of all their notes "
                    "won, by weights that had not seen them",
                    f"The others won {spread}. Chance is 50%",
                ]
            else:
                lines.append(
                    f"{len(others)} of PhysioNet's people won {spread} of their notes, by weights "
                    "that had not seen them. Chance is 50%"
                )
        return lines

    @contextmanager
    def opened(self) -> Iterator[OpenPlayer]:
        """Put the recording on LSL, and start the decoder with the starting weights."""
        settings = load_defaults().changed("eeg", stream=f"Replay ({os.getpid()})")
        with closing(ReplayedBrain(self._recording, settings, self._simulated)) as brain:
            brain.use_model(self._weights.content, [self.whose, *self.standing_in_words()], None)
            brain.banner = self.banner
            player = Player(input=InputKind.IMAGERY, settings=settings)
            opened = OpenPlayer(player, brain, simulated=self._simulated)
            opened.usual_task = Task("imagined")
            yield opened
