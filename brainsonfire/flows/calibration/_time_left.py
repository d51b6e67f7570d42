"""How long the rest of a session will take."""

from collections.abc import Sequence

from brainsonfire.errors import BofError
from brainsonfire.flows.offline import Step

_GET_READY_SECONDS = 3  # before each block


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
