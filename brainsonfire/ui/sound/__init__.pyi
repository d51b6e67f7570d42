from ._mix import CLICK, Track, mix_song
from ._preview import Preview
from ._speaker import Speaker
from ._synth import RATE_HZ, drum, tone

__all__ = ["CLICK", "RATE_HZ", "Preview", "Speaker", "Track", "drum", "mix_song", "tone"]
