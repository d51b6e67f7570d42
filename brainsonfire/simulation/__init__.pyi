from ._amplifier import SimulatedAmplifier
from ._drummer import SimulatedPerson
from ._sessions import (
    add_simulated_block,
    shuffled_long_notes,
    simulate_imagery,
    simulate_song,
    simulate_toes,
)

__all__ = [
    "SimulatedAmplifier",
    "SimulatedPerson",
    "add_simulated_block",
    "shuffled_long_notes",
    "simulate_imagery",
    "simulate_song",
    "simulate_toes",
]
