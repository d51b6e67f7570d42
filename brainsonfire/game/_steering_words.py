"""A play of long notes in words, for the window and the terminal. All count from 50%."""

from typing import NamedTuple

from brainsonfire._base import counted
from brainsonfire.events import InputKind, Lane
from brainsonfire.game._long_judge import LongJudge
from brainsonfire.game._ranks import rank_of
from brainsonfire.game._replay import Replay
from brainsonfire.steering import Steering

HOW_TO_IMAGINE = (
    "When the ring says LEFT or RIGHT, imagine squeezing a ball in that hand, again and again, "
    "until the ring closes.",
    "Imagine how it feels in your fingers and your palm. Do not picture it.",
    "Keep your hands, jaw and eyes still, and look at the middle.",
    "The note fills and the drums play while you pull the right way. Between notes, let go.",
)
_ONE_SIDED_SHARE = 0.8  # of the notes; with so many on one side, that is the first thing to mend
_PROMISING_SHARE = 0.65
_FEWEST_NOTES = 6  # with fewer, luck wins them all more than once in twenty songs


class SteeringWords(NamedTuple):
    headline: str
    rank: str
    """Empty if luck could explain the result."""
    evidence: str
    advice: str


def steering_in_words(replay: Replay) -> SteeringWords:
    judged = replay.judged_long_notes()
    steering = judged.steering()
    by_thought = replay.input == InputKind.IMAGERY
    is_own = by_thought and replay.is_live
    if not any(result.side for result in judged.results):
        cure = "Mend the signal and play again." if by_thought else "Hold a side through each note."
        return SteeringWords("No steering", "", "No note was pulled to either side.", cure)
    evidence = f"Chance is 50%. Luck alone does as well {_how_often(steering.p_value)}."
    if steering.can_steer:
        headline = "You can steer" if is_own else "Beyond luck"
        advice = "Keep to the same feeling, and try a longer song." if is_own else ""
        if by_thought and replay.signals == "all":
            advice = "Muscles or eyes could have earned this too. Keep them still."
        return SteeringWords(headline, rank_of(replay), evidence, advice)
    if steering.notes < _FEWEST_NOTES:
        advice = f"It takes {_FEWEST_NOTES} notes or more to beat luck. Try a longer song."
        return SteeringWords("Too short to tell", "", evidence, advice)
    if is_own:
        return SteeringWords("Not yet", "", evidence, _what_to_try(judged, steering))
    return SteeringWords("Could be luck", "", evidence, "")


def _how_often(p_value: float) -> str:
    if p_value < 0.001:
        return "in fewer than 1 of 1,000 songs"
    if p_value < 0.1:  # one more digit, so that 5.4% does not read as the 5% that would pass
        return f"in {100 * p_value:.1f}% of songs"
    return f"in {p_value:.0%} of songs"


def _what_to_try(judged: LongJudge, steering: Steering) -> str:
    sides = [result.side for result in judged.results]
    if sides.count(None) > (1 - _ONE_SIDED_SHARE) * len(sides):
        return (
            f"{counted(sides.count(None), 'note')} had no usable signal. "
            "Check the electrodes, and try again."
        )
    for lane in Lane:
        if sides.count(lane) >= _ONE_SIDED_SHARE * len(sides):
            return (
                f"Nearly every note went {lane}. Let both arms lie loose, check the electrodes on "
                "both sides, and let go fully between notes."
            )
    if steering.share >= _PROMISING_SHARE:
        return "This may be a start. Keep to the same feeling, and play a longer song to be sure."
    return (
        "About half of people cannot steer at first. Squeeze each hand for real a few times, then "
        "recall that feeling. Or try another movement, such as kneading dough."
    )
