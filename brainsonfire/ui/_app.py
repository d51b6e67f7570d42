"""The open game: its window, sound and settings together."""

from __future__ import annotations

from typing import Any, Self

from brainsonfire._base import Say
from brainsonfire.config import Settings, remember
from brainsonfire.ui._window import Window, WindowClosedError
from brainsonfire.ui.sound import Speaker


class App:
    """The window, speaker and settings. Closing the window ends the `with` block quietly."""

    def __init__(
        self,
        settings: Settings,
        headless: bool,
        say: Say,
        simulated: bool = False,
    ) -> None:
        self.settings, self.say, self.simulated = settings, say, simulated
        self.window = Window(settings.game, headless, say)
        self.window.badge = "SIMULATED PLAYER AND EEG" if simulated else ""
        self.speaker = Speaker(settings.game.volume, headless, say)
        self.speaker.drum_volume = settings.game.drum_volume

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        self.speaker.close()
        self.window.close()
        return kind is WindowClosedError

    def change(self, section: str, /, **values: Any) -> None:
        """Change settings, now and for later runs."""
        self.settings = self.settings.changed(section, **values)
        self.speaker.volume = self.settings.game.volume
        self.speaker.drum_volume = self.settings.game.drum_volume
        self.window.use_keys(self.settings.game)
        remember(section, **values)
