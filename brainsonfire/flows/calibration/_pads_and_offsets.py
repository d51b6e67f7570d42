"""Setting up the game alone: which pads are which hand, and how late sound and picture are."""

from contextlib import closing
from typing import Any

from brainsonfire._base import Say
from brainsonfire.config import Settings, settings_path
from brainsonfire.events import InputKind
from brainsonfire.flows.players import Game, open_input
from brainsonfire.inputs import PadInput
from brainsonfire.ui.screens import calibrate_latency, calibrate_pads


def set_up_game(
    settings: Settings, pads: bool, latency: bool, kind: InputKind, headless: bool, say: Say
) -> dict[str, Any]:
    """Learn and remember the pads, the offsets or both. Returns the settings that changed."""
    learned: dict[str, Any] = {}
    source = open_input(kind, settings)
    with closing(source), Game(settings, headless, say) as game:
        if isinstance(source, PadInput):
            if pads:
                learned |= calibrate_pads(game, source.port) or {}
            source.use(game.settings.pads)
            game.window.pads = source
        if latency:
            learned |= calibrate_latency(game, source) or {}
    say(f"Remembered in {settings_path()}:" if learned else "Nothing was changed.")
    return learned
