"""What a protocol will do, told before anyone is in the cap."""

import shlex
from typing import Any

from brainsonfire._base import counted
from brainsonfire.flows.offline._protocols import Step, StudyProtocol, commands_of

_MOST_LISTED = 24  # every order of four labels; any other code can be asked for


class ProtocolCheck:
    """A protocol's blocks, its length and each participant's order."""

    def __init__(self, protocol: StudyProtocol, participant: str = "") -> None:
        """Without a `participant`, the codes from P01 on are listed until the orders repeat."""
        self._steps, orders = protocol.steps(), protocol.orders()
        self._order_count = len(orders)
        self._orders = {f"P{n:02}": order for n, order in enumerate(orders[:_MOST_LISTED], 1)}
        if participant:
            self._orders = {participant: protocol.for_participant(participant)}
        # Reading a song is slow, and the orders share their blocks.
        self._seconds = {id(step): step.length_seconds() for step in protocol.blocks}
        self._total_seconds = sum(self._seconds[id(step)] for step in self._steps)
        self._commands = commands_of(protocol.blocks)

    def warnings(self) -> list[str]:
        """What is allowed, but seldom meant."""
        found = []
        for code, order in self._orders.items():
            relevant = (s for s in order.blocks if s.by_eeg or s.condition == "real")
            if (first := next(relevant, None)) and first.by_eeg:
                found.append(
                    f"{code} plays by EEG before any real drumming. That works only in a session "
                    "that already has drumming to train on."
                )
                break
        for kind in ("eeg", "socket", "imagery"):
            conditions = {step.condition for step in self._steps if step.input == kind}
            if conditions and "observe" not in conditions:
                found.append(
                    f'The input {kind} has no watching control. Add a block of "observe" with it.'
                )
        if any(step.input == "socket" and not step.command for step in self._steps):
            found.append("A socket block has no command, so you must start its decoder yourself.")
        return found

    def as_json(self) -> dict[str, Any]:
        return {
            "blocks": [self._block_as_json(step) for step in self._steps],
            "seconds": round(self._total_seconds, 1),
            "order_count": self._order_count,
            "orders": {
                code: [self._block_as_json(step) for step in order.steps()]
                for code, order in self._orders.items()
            },
            "commands": self._commands,
            "warnings": self.warnings(),
        }

    def _block_as_json(self, step: Step) -> dict[str, Any]:
        return {
            "condition": step.condition,
            "label": step.label,
            "input": step.input,
            "song": step.song if step.is_drumming else None,
            "seconds": round(self._seconds[id(step)], 1),
        }

    def in_words(self) -> list[str]:
        lines = [
            f"{counted(len(self._steps), 'block')}, {_clock(self._total_seconds)} of recording "
            "(minutes:seconds), without breaks."
        ]
        for number, step in enumerate(self._steps, 1):
            song = f": {step.song}" * step.is_drumming
            lines.append(
                f"{number:4}  {_clock(self._seconds[id(step)]):>5}  {step.in_words()}{song}"
            )
        if self._order_count == 1:
            lines.append("Everyone gets this order.")
        else:
            lines.append(f"The counterbalanced blocks have {self._order_count} orders, by code:")
            for code, order in self._orders.items():
                groups = [step.group for step in order.blocks if step.counterbalance]
                lines.append(f"  {code}: {', '.join(groups)}")
        lines += [f"It will ask to run: {shlex.join(command)}" for command in self._commands]
        return lines + [f"Warning: {warning}" for warning in self.warnings()]


def _clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(seconds), 60))
