"""What the screen before a block says is left of the session."""

from types import SimpleNamespace

from brainsonfire.flows.calibration._blocks import instructions_for
from brainsonfire.flows.offline import Step, StudyProtocol, load_protocol


def session(protocol, statuses):
    blocks = [SimpleNamespace(step=step, status=status) for step, status in statuses.items()]
    return SimpleNamespace(manifest=SimpleNamespace(protocol=protocol.model_dump(), blocks=blocks))


def test_a_resumed_session_counts_only_what_is_still_to_record():
    protocol = load_protocol("default")  # six songs of two minutes
    assert (
        "6 blocks to go: about 12 minutes"
        in instructions_for(session(protocol, {}), 0, "").time_left
    )
    statuses = {0: "kept", 1: "set-aside", 2: "kept", 3: "open"}
    resumed = instructions_for(session(protocol, statuses), 1, "")
    assert resumed.recorded == [True, False, True, False, False, False]
    assert "4 blocks to go: about 8 minutes" in resumed.time_left


def test_toe_trials_are_timed_by_their_number():
    last = instructions_for(session(load_protocol("toes"), {0: "kept"}), 1, "")
    assert last.condition == "imagined-toes"
    assert "the last block: about 2 minutes" in last.time_left


def test_a_song_that_has_gone_does_not_hold_up_the_blocks_before_it():
    protocol = StudyProtocol(blocks=[Step(condition="real"), Step(condition="air", song="gone")])
    assert "2 blocks to go." in instructions_for(session(protocol, {}), 0, "").time_left
