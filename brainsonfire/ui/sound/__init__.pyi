from ._mix import CLICK, Track, mix_song
from ._preview import Preview
from ._speaker import Speaker
from ._synth import drum, tone

__all__ = ["CLICK", "Preview", "Speaker", "Track", "drum", "mix_song", "tone"]
