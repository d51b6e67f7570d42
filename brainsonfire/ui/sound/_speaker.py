"""The sound card, or silence where there is none."""

import io
import os
import wave

import numpy as np
import pygame

from brainsonfire._base import Floats, Say, hushed
from brainsonfire.events import Lane
from brainsonfire.ui.sound._mix import LANE_DRUMS, Track
from brainsonfire.ui.sound._synth import RATE_HZ, drum

_BUFFER_SAMPLES = 512


class Speaker:
    def __init__(self, volume: float, headless: bool, say: Say) -> None:
        self.volume = volume
        self.drum_volume = 1.0
        """The drums' share of `volume`."""
        self.available = False
        self.driver = ""
        self._wav = io.BytesIO()
        self._from = 0.0
        if headless and not os.environ.get("SDL_AUDIODRIVER"):
            return
        try:
            with hushed():
                pygame.mixer.init(RATE_HZ, -16, 2, _BUFFER_SAMPLES, allowedchanges=0)
        except pygame.error:
            say("No sound card found; running without sound.")
            return
        self.available, self.driver = True, pygame.mixer.get_driver()
        # SDL's drivers that only imitate a sound card run several percent fast.
        self._keeps_time = self.driver not in ("dummy", "disk")
        self._drums = {lane: _sound(drum(pitch)) for lane, pitch in LANE_DRUMS.items()}

    def load(self, track: Track) -> None:
        self._pcm, self._start = track.as_pcm(), track.start

    def cue(self, position: float) -> None:
        """Get ready, so that `play` starts from here at once."""
        if not self.available:
            return
        self._from, self._wav = position, io.BytesIO()
        with wave.open(self._wav, "wb") as file:
            file.setparams((2, 2, RATE_HZ, 0, "NONE", ""))
            file.writeframes(self._pcm[round((position - self._start) * RATE_HZ) :].tobytes())
        self._wav.seek(0)
        pygame.mixer.music.load(self._wav, "wav")
        pygame.mixer.music.set_volume(self.volume)

    def play(self) -> None:
        if self.available:
            pygame.mixer.music.play()

    def stop(self) -> None:
        if self.available:
            pygame.mixer.music.stop()

    def position(self) -> float | None:
        """The song time by the card's own count, if it has one to trust."""
        return self.handed_over() if self.available and self._keeps_time else None

    def handed_over(self) -> float | None:
        """The song time that is being handed to the driver, even to one that keeps bad time."""
        if not (self.available and pygame.mixer.music.get_busy()):
            return None
        # The count includes the buffer that has just been handed over.
        return self._from + pygame.mixer.music.get_pos() / 1000 - _BUFFER_SAMPLES / RATE_HZ / 2

    def strike(self, lane: Lane) -> None:
        if self.available:
            self._drums[lane].set_volume(self.volume * self.drum_volume)
            self._drums[lane].play()

    def sound(self, samples: Floats) -> None:
        if self.available:
            _sound(samples * self.volume).play()

    def close(self) -> None:
        pygame.mixer.quit()


def _sound(samples: Floats) -> pygame.mixer.Sound:
    return pygame.mixer.Sound(
        buffer=np.repeat((np.tanh(samples) * 32_767).astype("<i2"), 2).tobytes()
    )
