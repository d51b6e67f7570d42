"""The online experiment's answer, and what it rests on, in plain words."""

from brainsonfire.analysis.studies import (
    CARRIES_OVER_SHARE,
    CarriesOver,
    CarryOver,
    LiveSong,
    OnlineAnswer,
)

_MOST_MOVES_LISTED = 4  # a mouse wheel makes dozens; the JSON has them all
_ANSWERS = {CarriesOver.YES: "Yes", CarriesOver.NO: "No", CarriesOver.NOT_SURE: "Not sure yet"}


def carry_over_in_words(carry_over: CarryOver, was_watched: bool) -> str:
    question = "Does a model from the pads carry over to the air?"
    if carry_over.answer == CarriesOver.NOT_SHOWN_ON_PADS:
        control = "watching" if was_watched else "chance"
        return f"{question} Cannot tell: even on the pads, it was not shown to beat {control}."
    low, high = carry_over.interval
    return (
        f"{question} {_ANSWERS[carry_over.answer]}: it decodes {carry_over.ratio:.0%} as many "
        f"strokes there ({low:.0%} to {high:.0%}; {CARRIES_OVER_SHARE:.0%} counts as carrying "
        "over)."
    )


def basis_in_words(answer: OnlineAnswer) -> list[str]:
    """Which blocks the answer is from, what is amiss with those, and which were left out."""
    lines = ["No song counts towards the online experiment."]
    if answer.songs:
        blocks = ", ".join(song.block for song in answer.songs)
        lines = [f"Counted, and played by {answer.songs[0].played_by}: {blocks}."]
    for song in answer.songs:
        if song.cut_off:
            lines.append(f"{song.block} was cut off, and counts as far as it went.")
        if song.condition == "observe" and song.notes_with_emg is None:
            lines.append(f"{song.block} has no EMG to show that the watcher kept still.")
    return lines + [
        f"{left.block} ({left.song}, {left.condition}) is left out because {left.reason}."
        for left in answer.left_out
    ]


def song_remarks(song: LiveSong) -> list[str]:
    """What a reader must know of one song's figures, whether or not it counts for the answer."""
    lines = []
    if moves := song.threshold_moves:
        listed = [f"{move.sensitivity:+g} at {move.time:.0f} s" for move in moves]
        if len(listed) > _MOST_MOVES_LISTED:
            listed[1:-1] = [f"{len(listed) - 2} more changes"]
        lines.append(
            f"In {song.block} the threshold was moved: sensitivity {', then '.join(listed)}."
        )
    if song.notes_with_emg:
        lines.append(
            f"In {song.block} an arm moved at {song.notes_with_emg} of "
            f"{song.notes + song.notes_with_emg} notes, which are not counted."
        )
    return lines
