from ._amplifier import SimulatedAmplifier
from ._sessions import add_simulated_block, simulate_song, simulate_toes

__all__ = ["SimulatedAmplifier", "add_simulated_block", "simulate_song", "simulate_toes"]
