"""What `train` and `calibrate` print of a new model: the answer, the next step, the details."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from brainsonfire._base import command_line

if TYPE_CHECKING:
    from brainsonfire.flows.offline import Trained, TrainedImagery

_FEWER_FALSE_ALARMS_PER_MIN = 2  # half of the default, and well below what is playable


def trained_in_words(trained: "Trained", folder: Path, options: Sequence[object]) -> list[str]:
    """`options` are those of the `bof train` that would make this model again."""
    return [
        *trained.answer_in_words(),
        *_next_in_words(*_next_step(trained, folder, options)),
        *trained.model.card.verdict.details_in_words(),
        *(["", *trained.remarks] if trained.remarks else []),
    ]


def imagery_in_words(trained: "TrainedImagery", folder: Path) -> list[str]:
    card, play = trained.model.card, ["play", "--input", "imagery"]
    if card.simulated:  # there is nobody to wear the cap
        step = _next_in_words("see the analyses", ["report", "--session", folder])
    elif card.steering and card.steering.can_steer:
        step = _next_in_words("play with it", [*play, "--session", folder])
    else:
        step = _next_in_words("practise, while the model learns", [*play, "--record", folder])
    return [*trained.answer_in_words(), *step, *trained.remarks]


def _next_in_words(purpose: str, command: Sequence[object]) -> list[str]:
    config = ["--config", os.environ["BOF_CONFIG"]] if os.environ.get("BOF_CONFIG") else []
    return ["", f"Next, {purpose}:", f"  {command_line('bof', *command, *config)}", ""]


def _next_step(
    trained: "Trained", folder: Path, options: Sequence[object]
) -> tuple[str, list[object]]:
    """What to do about this verdict, and the command for it."""
    from brainsonfire.outcome import Judgement

    card = trained.model.card
    report: list[object] = ["report", "--session", folder]
    play: list[object] = ["play", "--input", "eeg", "--session", folder]
    match card.verdict.judgement:
        case Judgement.TOO_LITTLE_DATA:
            return "record a longer session, or add files with `bof import`", ["calibrate"]
        case Judgement.CHANCE:
            return "see whether the EEG responds to the strokes at all", report
        case Judgement.MAYBE_NOT_THE_BRAIN:
            return "see what else could explain the hits", report
        case Judgement.FALSE_ALARMS:
            fewer = ["--false-alarms", _FEWER_FALSE_ALARMS_PER_MIN]
            return "train for fewer false alarms", ["train", *options, *fewer]
        case _ if card.simulated:  # there is nobody to wear the cap
            return "see the analyses (`bof demo` shows a simulated player in the game)", report
        case Judgement.FEW_HITS:
            return "try it with the decoder told when notes are due", [*play, "--assist"]
        case _:
            return "play with the cap still on", play
