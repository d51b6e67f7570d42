"""The computer's skill, judged by the game's own rules."""

import random
from types import SimpleNamespace

import pytest

from brainsonfire.charts import Note
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind, Lane, Skill
from brainsonfire.flows.players import Player
from brainsonfire.game import Judge, LongJudge
from brainsonfire.inputs import computer_playing
from brainsonfire.steering import LongNote

SHARES = {Skill.BEGINNER: 0.6, Skill.AMATEUR: 0.8, Skill.EXPERT: 0.95}
LANES = list(Lane)


@pytest.mark.parametrize(("skill", "share"), [*SHARES.items(), (Skill.PERFECT, 1)])
@pytest.mark.parametrize("window", [0.05, 0.125])
def test_it_hits_the_share_that_the_menu_promises(skill, share, window):
    notes = [Note(n / 2, LANES[n % 2]) for n in range(600)]
    chart, judge = SimpleNamespace(notes=notes, long_notes=()), Judge(notes, window)
    script = computer_playing(chart, skill, window, random.Random(0)).script
    kinds = [judged.kind for judged in judge.add(script) + judge.settle(1000)]
    assert "stray" not in kinds
    assert 1 - kinds.count("miss") / 600 == pytest.approx(share, abs=0.05 * (share < 1))


@pytest.mark.parametrize(("skill", "share"), SHARES.items())
def test_it_wins_that_share_of_long_notes(skill, share):
    notes = [LongNote(6.0 * n, LANES[n % 2], 4.0) for n in range(200)]
    chart, judge = SimpleNamespace(notes=(), long_notes=notes), LongJudge(notes)
    judge.add(computer_playing(chart, skill, 0.125, random.Random(0)).lean_script)
    kinds = [judged.kind for judged in judge.settle(2000)]
    assert 1 - kinds.count("miss") / 200 == pytest.approx(share, abs=0.08)


def test_only_the_computer_has_a_skill(settings):
    with pytest.raises(BofError, match="--versus-skill goes with --versus auto"):
        Player(input=InputKind.KEYBOARD, settings=settings, is_second=True, skill=Skill.EXPERT)
