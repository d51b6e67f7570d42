"""Cutting a file that holds the game's events into the blocks that the game played."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any

from brainsonfire._base import counted
from brainsonfire.config import Settings
from brainsonfire.eeg import Movement, Recording
from brainsonfire.eeg.files import GameLog, RecordingFile
from brainsonfire.errors import BofError
from brainsonfire.sessions._game_events import (
    BlockEvent,
    GameBlock,
    blocks_in,
    blocks_of_cap,
    rivals_of,
    senders_in_words,
)
from brainsonfire.sessions._manifest import IMPORT, Condition, Status

_SHORTEST_SECONDS = 0.1  # less EEG than this is only the edge of a block that was not recorded


@dataclass(frozen=True)
class ImportedBlock:
    """A block that has been read and checked, and is not yet written."""

    recording: Recording
    """Its movements are the strokes or, where none are made, the cues."""
    condition: Condition
    label: str = ""
    simulated: bool = False
    participant: str = ""
    status: Status = "kept"
    source: str = IMPORT
    events: list[BlockEvent] | None = None
    """The game's events, in seconds from the first sample. They are stored, not the movements."""
    more: dict[str, Any] = field(default_factory=dict)
    """Further fields of its `Block`."""


def cut_into_blocks(
    file: RecordingFile,
    bad: list[tuple[float, float]],
    sender: str,
    participant: str,
    settings: Settings,
    remarks: list[str],
) -> list[ImportedBlock]:
    """One person's blocks. `bad` are the file's bad stretches, from and to a time in seconds.

    `sender` and `participant` may be empty, and choose among several players.
    """
    assert file.game
    every = blocks_in(file.game, remarks)
    if not every:
        raise BofError(
            "The game's events in it describe no block. Choose the strokes with --left CODE and "
            "--right CODE."
        )
    own = _of_one_person(every, file.game, sender, participant)
    if others := [block for block in every if block not in own]:
        remarks.append(f"Left out, as another player's: {senders_in_words(others)}.")
    blocks = [cut for block in own if (cut := _cut(file, block, bad, settings, remarks))]
    if not blocks:
        raise BofError(
            "None of the game's blocks lies within its EEG. Their time stamps may be on another "
            "clock; --events can give the strokes' times."
        )
    return blocks


def _of_one_person(
    blocks: list[GameBlock], log: GameLog, sender: str, participant: str
) -> list[GameBlock]:
    if sender:
        own = [block for block in blocks if block.sender.lower() == sender.lower()]
    else:
        own = blocks_of_cap(blocks, log)
    if not own:
        raise BofError(
            "The game's blocks in it were played with another EEG stream. Choose that with "
            "--stream NAME, or take them all the same with --events-from and one of: "
            f"{senders_in_words(blocks)}."
        )
    codes = {b.facts.participant.casefold(): b.facts.participant for b in own}
    codes.pop("", None)
    if participant.casefold() in codes:
        named = [b for b in own if b.facts.participant.casefold() == participant.casefold()]
        nameless = [b for b in own if not (b.facts.participant or rivals_of(b, named))]
        own = [b for b in own if b in named or (b in nameless and len(codes) == 1)]
    elif len(codes) > 1:
        raise BofError(
            f"It has blocks of {' and '.join(codes.values())}, and a session is one person's. "
            "Choose with --participant CODE."
        )
    if any(rivals_of(block, own) for block in own):
        raise BofError(
            "Two people played at once, and it does not say who wore the cap. Choose with "
            f"--events-from NAME from: {senders_in_words(own)}."
        )
    return own


def _cut(
    file: RecordingFile,
    block: GameBlock,
    bad: list[tuple[float, float]],
    settings: Settings,
    remarks: list[str],
) -> ImportedBlock | None:
    log, whole, facts = file.game, file.recording, block.facts
    assert log
    delay_ms = facts.amplifier_delay_ms
    delay = (settings.eeg.amplifier_delay_ms if delay_ms is None else delay_ms) / 1000
    first = round(log.time_near(block.start + delay) * whole.sfreq)
    end = min(round(log.time_near(block.stop + delay) * whole.sfreq) + 1, whole.n_samples)
    if end - first < _SHORTEST_SECONDS * whole.sfreq:
        remarks.append(f"{block.name} is left out: the file has no EEG of it.")
        return None
    breaks = tuple(at - first for at in whole.breaks if first < at < end)
    recording, offset = replace(whole.part(first, end), breaks=breaks), first / whole.sfreq

    def time_of(stamp: float) -> float:
        return min(max(log.time_near(stamp + delay) - offset, 0.0), recording.seconds)

    def is_recorded(stamp: float) -> bool:
        return 0 <= log.time_at(stamp + delay) - offset < recording.seconds

    spans = [(start - offset, stop - offset) for start, stop in bad]
    spans += [(time_of(start), time_of(stop)) for start, stop in block.losses]
    events = []
    for kind, stamp, details in block.events:
        if is_recorded(stamp) or kind in ("song", "pause", "end", "tuning", "comment"):
            events.append(BlockEvent(kind, time_of(stamp), details))
        elif details.get("duration"):  # a long note that began without EEG is no rest
            spans.append((time_of(stamp), time_of(stamp + details["duration"])))
    if not block.has_start and (facts.long_notes or block.condition.endswith("toes")):
        # A long note may have been under way already.
        spans.append((0.0, min((e.time for e in events if e.kind == "note"), default=math.inf)))
    spans = [(max(start, 0.0), min(stop, recording.seconds)) for start, stop in spans]
    events += [BlockEvent("bad", a, {"duration": b - a}) for a, b in spans if b > a]

    status, song_start = block.status, block.events[0].time
    is_cut_short = not (block.has_start and block.has_end) or (
        log.time_at(song_start + delay) == -math.inf and first == 0
    )
    is_cut_short |= log.time_at(block.stop + delay) == -math.inf and end == whole.n_samples
    if is_cut_short and status != "set-aside":
        status = "open"
        remarks.append(f"Only {recording.seconds:.0f} s of {block.name} are in the file.")
    if block.losses:
        remarks.append(
            f"Warning: the file lacks strokes of {block.name}. "
            f"Marked bad: {counted(len(block.losses), 'part')} of it."
        )
    live = block.live(settings.decoder.tolerance_ms / 1000)
    moved_by = "hit" if live or block.condition in ("real", "play") else "note"
    movements = [
        Movement(time, details["lane"], details.get("duration", 0.0))
        for kind, time, details in events
        if kind == moved_by
    ]
    return ImportedBlock(
        recording=recording.with_movements(movements),
        condition=block.condition,
        label=facts.label,
        simulated=facts.simulated or file.simulated,
        participant=facts.participant,
        status=status,
        source=facts.song if facts.song not in ("", IMPORT) else "song",
        events=events,
        more={
            "imported": True,
            "step": facts.step,
            "live": live,
            "long_notes": facts.long_notes,
            "steered_by": facts.steered_by,
            "delays": facts.delays,
        },
    )
