"""Callbacks by which slow work reports to the user, and notes that go with its figures."""

from collections.abc import Callable

Say = Callable[[str], None]
"""A function that shows the user a sentence."""
Progress = Callable[[str, float], None]
"""A function that is given what is being done, and the share of it (0 to 1) that is finished."""


def quietly(_doing: str, _done: float) -> None:
    """A `Progress` callback that shows nothing."""
    pass


SIMULATED_NOTE = "These figures come from simulated EEG."
ALL_SIGNALS_NOTE = "All signals: muscles and movement count too"
