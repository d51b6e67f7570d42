"""When the player moved: by the pads, the EMG or the cues, whichever a condition has."""

from collections.abc import Callable, Iterable
from statistics import median

from brainsonfire._base import counted
from brainsonfire.eeg import Burst, Movement, Recording, arm_signals, find_bursts
from brainsonfire.events import Lane, TruthKind
from brainsonfire.sessions._block_reader import StoredBlock

_USUAL_LEAD_SECONDS = 0.08  # from EMG onset to hit, for a player with too few measured strokes
_LEAD_RANGE_SECONDS = 0.0, 0.4  # a burst that starts this long before a hit belongs to it
_NEAR_A_NOTE_SECONDS = 0.3  # a stroke within this time of a note belongs to it
_STILL_SECONDS = -0.75, 0.5  # around an imagined or observed cue, the arms must be still
_FEWEST_LEADS = 10  # for a median worth trusting; ten times as many are plenty


def bursts_of(signal: Recording) -> dict[Lane, list[Burst]]:
    return {lane: find_bursts(arm, signal.sfreq) for lane, arm in arm_signals(signal).items()}


def emg_lead(real_blocks: Iterable[StoredBlock]) -> float:
    """Seconds from a muscle's onset to the pad's hit, as this player's real drumming shows it."""
    leads: list[float] = []
    for stored in real_blocks:
        bursts = bursts_of(stored.signal)
        for hit in stored.marks["hit"]:
            gaps = [hit.time - burst.start for burst in bursts.get(hit.lane, [])]
            plausible = [g for g in gaps if _LEAD_RANGE_SECONDS[0] < g < _LEAD_RANGE_SECONDS[1]]
            leads += plausible[-1:]  # the last burst before the hit
        if len(leads) >= 10 * _FEWEST_LEADS:
            break
    return median(leads) if len(leads) >= _FEWEST_LEADS else _USUAL_LEAD_SECONDS


def true_strokes(stored: StoredBlock, lead: Callable[[], float]) -> list[Movement] | None:
    """The strokes really made in a block played by EEG, or None if they are not known.

    `lead` gives `emg_lead`. It is a function because that is slow, and seldom needed.
    """
    assert stored.block.live
    if (truth := stored.block.live.truth) is None:
        return [] if stored.block.condition == "observe" else None
    if truth != TruthKind.EMG.value:
        return stored.marks["hit"]
    arms = bursts_of(stored.signal).items()
    return sorted(Movement(burst.start + lead(), lane) for lane, arm in arms for burst in arm)


def movement_times(stored: StoredBlock, lead: Callable[[], float], remarks: list[str]) -> Recording:
    """The block's signal, labelled with its movements. Warnings are added to `remarks`.

    Real drumming is timed by the pads' hits, and air drumming by the EMG. Imagined and observed
    strokes are timed by their cues, and are unusable if an arm moved. So are long notes, which
    keep their durations.
    """
    condition, name = stored.block.condition, stored.signal.name
    hits, notes = stored.marks["hit"], stored.marks["note"]
    cues = hits if stored.block.source == "import" else notes
    if stored.block.status == "open":
        remarks.append(f"{name} was cut off; its {stored.signal.seconds:.0f} s are used.")
    if not stored.block.labelled:
        return stored.signal.with_movements([], [(0.0, stored.signal.seconds)])
    if stored.block.live:
        hits = true_strokes(stored, lead) or []
    if condition == "real" or stored.block.live:
        # A note without a hit may have had a stroke too soft for the pad: that is no rest either.
        missed = [
            n for n in notes if all(abs(n.time - hit.time) > _NEAR_A_NOTE_SECONDS for hit in hits)
        ]
        return stored.with_movements(
            sorted(hits + [note._replace(usable=False) for note in missed])
        )
    if condition.endswith("toes"):
        return stored.with_movements(cues)
    bursts = bursts_of(stored.signal)
    if condition != "air":
        movements = [cue._replace(usable=not _arm_moved(cue, bursts)) for cue in cues]
        why = "had muscle activity"
    elif any(bursts.values()):
        movements = [_air_stroke(cue, bursts, lead()) for cue in cues]
        why = "had no muscle burst"
    else:
        remarks.append(f"Warning: {name} has no EMG, so note times stand in for the air strokes.")
        return stored.with_movements(cues)
    if rejected := sum(not movement.usable for movement in movements):
        remarks.append(
            f"{name}: {rejected} of {counted(len(cues), condition + ' trial')} {why}, "
            f"and {'is' if rejected == 1 else 'are'} left out."
        )
    if stored.block.long_notes:
        movements = [m._replace(usable=False) if stored.is_interrupted(m) else m for m in movements]
    return stored.with_movements(sorted(movements))


def notes_checked_for_emg(stored: StoredBlock) -> list[Movement] | None:
    """The notes of a block without strokes, unusable where an arm moved. None without EMG."""
    if not any(arm.any() for arm in arm_signals(stored.signal).values()):
        return None
    bursts = bursts_of(stored.signal)
    return [note._replace(usable=not _arm_moved(note, bursts)) for note in stored.marks["note"]]


def _arm_moved(cue: Movement, bursts: dict[Lane, list[Burst]]) -> bool:
    start, stop = cue.time + _STILL_SECONDS[0], cue.time + cue.duration + _STILL_SECONDS[1]
    return any(
        burst.start < stop and burst.stop > start for arm in bursts.values() for burst in arm
    )


def _air_stroke(cue: Movement, bursts: dict[Lane, list[Burst]], lead: float) -> Movement:
    """The cue, moved to when a pad would have been struck. Unusable if no burst is near."""
    if not bursts.get(cue.lane):  # this arm has no working electrode
        return cue
    time = min((burst.start + lead for burst in bursts[cue.lane]), key=lambda t: abs(t - cue.time))
    near = abs(time - cue.time) <= _NEAR_A_NOTE_SECONDS
    return cue._replace(time=time) if near else cue._replace(usable=False)
