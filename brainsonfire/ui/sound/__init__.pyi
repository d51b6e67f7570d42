from ._mix import CLICK, Track, mix_song
from ._speaker import Speaker
from ._synth import drum, tone

__all__ = ["CLICK", "Speaker", "Track", "drum", "mix_song", "tone"]
