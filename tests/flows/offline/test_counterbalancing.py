from pathlib import Path

import pytest

from brainsonfire.errors import BofError
from brainsonfire.flows.calibration._resuming import adopt_protocol, steps_left
from brainsonfire.flows.offline import load_protocol
from brainsonfire.sessions import Block, Person, Session, writing


def by_eeg(steps):
    return tuple(step.condition for step in steps if step.by_eeg)


def test_six_participants_get_six_mirrored_orders_of_the_same_songs():
    online = load_protocol("online")
    protocols = [online.for_participant(f"P{number:02}") for number in range(1, 8)]
    orders = [by_eeg(protocol.steps()) for protocol in protocols]
    assert protocols[0] == protocols[6] == online
    assert len(set(orders)) == 6
    assert all(order == order[::-1] for order in orders)
    for square in (orders[:3], orders[3:6]):
        assert all(len(set(place)) == 3 for place in zip(*square))
    for protocol in protocols:
        assert [step.song for step in protocol.blocks] == [step.song for step in online.blocks]
    assert load_protocol("study").for_participant("P02") == load_protocol("study")


def begin(session, step):
    channels = [{"label": "Cz", "name": "Cz", "role": "eeg", "microvolts": 1}]
    condition = session.manifest.protocol["blocks"][step]["condition"]
    fields = {"name": "block-01", "status": "kept", "source": "", "sfreq": 128}
    session.manifest.blocks.append(
        Block(condition=condition, channels=channels, step=step, **fields)
    )


def test_a_session_keeps_its_order_when_resumed_under_a_corrected_code(settings):
    with writing(Path("s"), settings, "P02") as session:
        adopt_protocol(session, load_protocol("online"))
        begin(session, 3)
        session.change_person(Person("P03"))
        adopt_protocol(session, load_protocol("online"))
        with pytest.raises(BofError, match="another protocol"):
            adopt_protocol(session, load_protocol("study"))
    left = by_eeg(step for _, step in steps_left(Session("s")))
    assert left == ("observe", "real", "real", "observe", "air")


def test_a_session_from_before_counterbalancing_goes_on_in_the_old_order(settings):
    online = load_protocol("online")
    with writing(Path("s"), settings, "P02") as session:
        session.manifest.protocol = online.model_dump(
            exclude={"blocks": {"__all__": {"counterbalance"}}}
        )
        begin(session, 3)
        adopt_protocol(session, online)
    left = [step for _, step in steps_left(Session("s"))]
    assert by_eeg(left) == ("air", "observe", "observe", "air", "real")
    assert not any(step.counterbalance for step in left)


@pytest.mark.parametrize("conditions", [["air"], ["air", "real", "air"]])
def test_blocks_that_cannot_be_counterbalanced_are_refused(conditions):
    blocks = (f'[[blocks]]\ncondition = "{name}"\ncounterbalance = true\n' for name in conditions)
    Path("mine.toml").write_text("".join(blocks))
    with pytest.raises(BofError, match="same number of blocks"):
        load_protocol("mine.toml")
