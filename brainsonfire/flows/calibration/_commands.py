"""A protocol's commands: showing them, and asking whether they may be run.

A protocol or a session may come from someone else, so the answer is never stored.
"""

import shlex
from collections.abc import Callable, Sequence

from brainsonfire.errors import BofError
from brainsonfire.flows.calibration._set_up import StoppedError
from brainsonfire.flows.players import Game
from brainsonfire.ui.screens import ask

AskInTerminal = Callable[[str], bool]
_PAGE_CHARACTERS = 280  # so many of the widest letters still fit on the card, with none cut off
_WARNING = "It can do anything that you can do on this computer. Run it only if you trust it."
_REFUSE, _READ_ON, _RUN = "Do not run it", "Read on", "Run it"


def ask_to_run(
    game: Game, commands: Sequence[Sequence[str]], allowed: bool, terminal: AskInTerminal | None
) -> None:
    """Show each command, and return only if all may be run. `allowed` answers in advance."""
    for command in commands:
        line = shlex.join(command)
        if not line.isprintable():  # a stored session has not been through the file's checks
            raise BofError(f"The protocol's command has invisible characters: {line!a}")
        game.say(f"The protocol starts its decoder with: {line}")
        if allowed:
            continue
        if game.window.visible:
            agreed = _ask_in_window(game, line)
        elif terminal:
            agreed = terminal(f"{_WARNING} Run it?")
        else:
            raise BofError(
                "The protocol runs a command, and there is no window or terminal to ask in. "
                "If you trust the command above, add --allow-commands."
            )
        if not agreed:
            game.say("The command was not run.")
            raise StoppedError


def _ask_in_window(game: Game, line: str) -> bool:
    """Refusing is the first button, so that a stray Enter runs nothing."""
    pages = [line[at : at + _PAGE_CHARACTERS] for at in range(0, len(line), _PAGE_CHARACTERS)]
    for number, page in enumerate(pages, 1):
        title = "Run this command?" + f" (part {number} of {len(pages)})" * (len(pages) > 1)
        go_on = _RUN if number == len(pages) else _READ_ON
        lines = ["The protocol starts its decoder with:", page, _WARNING]
        if ask(game.window, title, lines, [_REFUSE, go_on], plain=True) != go_on:
            return False
    return True
