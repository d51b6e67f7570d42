"""The computer as a player. Below perfect skill it misses notes, and is a little early or late."""

import random
from typing import NamedTuple

from brainsonfire.charts import Chart
from brainsonfire.events import Hit, Lane, Skill
from brainsonfire.inputs._simple import LEAN_SECONDS, ScriptedInput
from brainsonfire.steering import Lean


class _Ability(NamedTuple):
    share: float
    """The chance that it hits a note, or wins a long one."""
    spread_seconds: float
    """The standard deviation of its timing."""


# Chosen so that each is a step up. A beginner is above the 50% that chance wins of long notes.
_ABILITIES = {
    Skill.BEGINNER: _Ability(0.6, 0.05),
    Skill.AMATEUR: _Ability(0.8, 0.035),
    Skill.EXPERT: _Ability(0.95, 0.02),
}
_WINDOW_USED = 0.9  # its timing stays inside the hit window, so that the share holds for any window


def skill_in_words(skill: Skill) -> str:
    if skill == Skill.PERFECT:
        return "It hits every note."
    return f"It hits about {_ABILITIES[skill].share:.0%} of the notes."


def computer_playing(
    chart: Chart, skill: Skill, window_seconds: float, chance: random.Random
) -> ScriptedInput:
    """One performance of this chart. `window_seconds` is how early or late a hit may be."""
    if skill == Skill.PERFECT:
        return ScriptedInput(Hit(*note) for note in chart.notes)
    share, spread = _ABILITIES[skill]
    reach = _WINDOW_USED * window_seconds
    if not chart.long_notes:
        return ScriptedInput(
            Hit(note.time + min(max(chance.gauss(0, spread), -reach), reach), note.lane)
            for note in chart.notes
            if chance.random() < share
        )
    leans = []
    for note in chart.long_notes:
        is_won = chance.random() < share
        log_odds = 1.0 if (note.lane == Lane.RIGHT) == is_won else -1.0
        steps = range(1 + int(note.seconds / LEAN_SECONDS))
        leans += [Lean(note.time + step * LEAN_SECONDS, log_odds) for step in steps]
    return ScriptedInput((), leans=leans)
