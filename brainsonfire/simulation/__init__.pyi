from ._amplifier import SimulatedAmplifier
from ._drummer import Player
from ._sessions import add_simulated_block, simulate_song, simulate_toes

__all__ = ["Player", "SimulatedAmplifier", "add_simulated_block", "simulate_song", "simulate_toes"]
