"""Playing a part of the song that is chosen in the menu."""

import threading
import time
from pathlib import Path
from typing import Self

import pygame

from brainsonfire.charts import load_chart
from brainsonfire.errors import BofError
from brainsonfire.ui.sound._excerpt import mix_excerpt
from brainsonfire.ui.sound._speaker import Speaker

_REST_SECONDS = 0.4  # longer than a held key waits before it repeats, so scrolling is silent
_FADE_OUT_MS = 120  # no click, and no noticeable wait on leaving the menu


class Preview:
    """Inside its `with` block, plays a part of the chosen song over and over.

    A thread of its own reads, mixes and plays. Nothing else may use the speaker meanwhile, since
    SDL locks its mixer while it decodes a file. After the block, the sound and the thread are gone.
    """

    def __init__(self, speaker: Speaker) -> None:
        self._speaker = speaker
        self._song: Path | None = None
        self._is_open = False
        self._changed = threading.Event()
        self._thread = threading.Thread(target=self._follow_choice, name="preview", daemon=True)

    def __enter__(self) -> Self:
        self._is_open = self._speaker.available and self._speaker.volume > 0
        if self._is_open:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._is_open:
            self._is_open = False
            self._changed.set()
            self._thread.join()

    def choose(self, song: Path | None) -> None:
        """Say which song is chosen now. This returns at once, and may be called at every frame."""
        if song != self._song:
            self._song = song
            self._changed.set()

    def _follow_choice(self) -> None:
        while True:
            self._changed.clear()
            if not self._is_open:
                return
            song = self._song
            if song and not self._changed.wait(_REST_SECONDS):
                self._play_until_changed(song)
            self._changed.wait()

    def _play_until_changed(self, song: Path) -> None:
        try:
            excerpt = mix_excerpt(load_chart(song), self._changed.is_set)
            sound = pygame.mixer.Sound(buffer=excerpt.as_pcm().tobytes())
        except (BofError, MemoryError):
            return  # its card, or trying to play it, says what is wrong
        if self._changed.is_set():
            return
        sound.set_volume(self._speaker.volume)
        sound.play(loops=-1)
        self._changed.wait()
        sound.fadeout(_FADE_OUT_MS)
        time.sleep(_FADE_OUT_MS / 1000)
        sound.stop()
