"""Long notes of imagined hands: how many were won, by which model, and what else could win them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from brainsonfire.analysis.studies._imagery_rhythms import NoteEpochs, RhythmMaps
from brainsonfire.analysis.studies._rows import Row, details, numbers
from brainsonfire.analysis.studies._table import ConditionData
from brainsonfire.config import Signals
from brainsonfire.decoding.classifiers import SIGNIFICANCE
from brainsonfire.decoding.imagery import (
    STARTING_WEIGHTS,
    CurvePoint,
    PlayersNotes,
    decode_leans,
    load_imagery_model,
    long_notes_of,
)
from brainsonfire.eeg import Recording, distinct
from brainsonfire.errors import BofError
from brainsonfire.sessions import Session
from brainsonfire.steering import REACTION_SECONDS, Lean, LongNote, Steering, side_of, total_lean

_BEFORE_CUE_SECONDS = 1.0  # short enough to fall in the rest between two notes


class BlockSteering(NamedTuple):
    name: str
    played: Steering | None
    """By the leans that were recorded in play. None for a block that the decoder did not play."""
    at_once: Steering
    """By the starting weights, which are the same for every block."""


@dataclass(frozen=True)
class ImageryResult:
    """The long notes of one session. Chance is a half."""

    date: str
    """When the session was begun, in ISO 8601."""
    signals: Signals
    blocks: list[BlockSteering]
    played: Steering | None
    at_once: Steering
    learnt: Steering | None
    """Each note by a model that had learnt only from this session's earlier notes."""
    controls: dict[str, Steering]
    """`before_cue`, `watching` if it was recorded, and the cap's regions away from the hands."""
    curve: list[CurvePoint]
    maps: RhythmMaps | None
    outside_decoders: tuple[str, ...] = ()
    """The names of other programs whose leans are in `played`. With any, `signals` is `all`."""

    @property
    def main(self) -> Steering:
        """The one result that the verdict rests on. Which it is does not depend on the scores."""
        return self.played or self.learnt or self.at_once

    @property
    def suspect_controls(self) -> list[str]:
        """Those that beat chance, although nothing that they see should tell the hand."""
        return [name for name, won in self.controls.items() if won.p_value < SIGNIFICANCE]

    def rows(self) -> Iterator[Row]:
        results = {"played": self.played, "at_once": self.at_once, "learnt": self.learnt}
        results |= {f"controls.{name}": won for name, won in self.controls.items()}
        for name, won in results.items():
            if won:
                method = f"imagery.{name}"
                yield from numbers(method, notes=won.notes, won=won.won, share=won.share)
                yield from details(method, p=won.p_value, can_steer=won.can_steer)
            else:
                yield Row("imagery", name, None)
        yield from details(
            "imagery",
            date=self.date,
            signals=self.signals,
            can_steer=self.main.can_steer,
            blocks=[
                {"block": name, "played": played and played.as_json(), "at_once": at_once.as_json()}
                for name, played, at_once in self.blocks
            ],
            learning_curve=[
                {"notes_learnt": point.notes_learnt} | point.steering.as_json()
                for point in self.curve
            ],
            maps=self.maps and self.maps.as_json(),
        )


def study_long_notes(data: ConditionData) -> ImageryResult | None:
    """The long notes are those of the game's songs, and any imported cues that last."""
    if data.condition != "imagined":
        return None
    try:
        imagery = analyse_imagery(data.session, data.label)
    except BofError as error:
        data.skipped.append(f"Long notes: {error}")
        return None
    if data.long_note_songs and not imagery:
        data.skipped.append("No long note was whole and usable.")
    return imagery


class _Leaning(NamedTuple):
    """The notes of one block, and the leans that decide them."""

    notes: Sequence[LongNote]
    leans: Sequence[Lean]


def _steering(blocks: Sequence[_Leaning]) -> Steering:
    return Steering.of(
        [note.lane for notes, _ in blocks for note in notes],
        [side_of(total_lean(note, leans)) for notes, leans in blocks for note in notes],
    )


def _before_cue(note: LongNote) -> LongNote:
    """A note whose part that counts is the last second before this one's cue."""
    seconds = REACTION_SECONDS + _BEFORE_CUE_SECONDS
    return LongNote(note.time - seconds, note.lane, seconds)


def _watching(session: Session) -> dict[str, Steering]:
    """The control of the songs that a decoder played while its player only watched, if any."""
    songs = [b for b in session.labelled("observe") if b.long_notes and b.steered_by]
    played = [
        _Leaning(long_notes_of(recording), session.read_block(block).leans)
        for block, recording in zip(songs, session.read(songs))
    ]
    return {"watching": _steering(played)} if any(notes for notes, _ in played) else {}


def analyse_imagery(session: Session, label: str = "") -> ImageryResult | None:
    """Of the `imagined` blocks, or of those with this label. None if they have no long notes.

    Raises `BofError` if the cap cannot steer.
    """
    imagined = [block for block in session.labelled("imagined") if label in ("", block.label)]
    read = list(zip(imagined, session.read(imagined)))
    recordings: list[Recording] = distinct([one for _, one in read if long_notes_of(one)], [])
    if not recordings:
        return None
    weights = load_imagery_model(STARTING_WEIGHTS)
    blocks, played, at_once = [], [], []
    outside: set[str] = set()
    for block, recording in (pair for pair in read if any(pair[1] is one for one in recordings)):
        notes = long_notes_of(recording)
        at_once.append(_Leaning(notes, list(decode_leans(weights, recording))))
        if block.steered_by:
            played.append(_Leaning(notes, session.read_block(block).leans))
            if block.steered_by.outside:
                outside.add(block.steered_by.model)
        as_played = _steering(played[-1:]) if block.steered_by else None
        blocks.append(BlockSteering(block.name, as_played, _steering(at_once[-1:])))
    before_cue = [_Leaning(list(map(_before_cue, notes)), leans) for notes, leans in at_once]
    player, epochs = PlayersNotes(recordings), NoteEpochs(recordings)
    card = player.learnt_model().card
    return ImageryResult(
        date=session.manifest.created,
        signals="all" if outside else card.signals,
        outside_decoders=tuple(sorted(outside)),
        blocks=blocks,
        played=_steering(played) if played else None,
        at_once=_steering(at_once),
        learnt=card.steering,
        controls={"before_cue": _steering(before_cue)} | _watching(session) | epochs.controls(),
        curve=player.learning_curve(),
        maps=epochs.maps(),
    )
