"""How long work talks to whoever waits for it."""

from collections.abc import Callable

Say = Callable[[str], None]
"""Told a sentence for the user."""
Progress = Callable[[str, float], None]
"""Told what is being done, and the share that is finished."""


def quietly(_doing: str, _done: float) -> None:
    pass


SIMULATED_NOTE = "These figures come from simulated EEG."
ALL_SIGNALS_NOTE = "All signals: muscles and movement count too"
