"""Who plays: from what was asked for to one seat or two, and their charts."""

import random
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from brainsonfire.charts import Chart, load_chart
from brainsonfire.config import Settings, load_defaults
from brainsonfire.errors import BofError
from brainsonfire.flows._game import Game
from brainsonfire.flows._seat import PlayOptions, Seat


class Wish(NamedTuple):
    """What one player asks for."""

    options: PlayOptions
    settings: Settings


class Rules(NamedTuple):
    """What holds for both players."""

    gap_seconds: float | None = None
    """By default, notes are thinned for everyone if anyone plays by EEG."""
    reshuffle: bool = False


def second_wish(first: Wish, asked: PlayOptions, settings: Settings) -> tuple[Wish, Wish]:
    """Both wishes. What only the second player's input can use is the second player's."""
    own, same = first.options, first.options.kind == asked.kind
    if asked.input_ms is None:
        asked = asked._replace(
            input_ms=settings.offsets.input_ms if asked.config else settings.versus.input_ms
        )
    asked = asked._replace(second=True, difficulty=asked.difficulty or own.difficulty)
    if asked.kind == "eeg" and not same:
        for_the_cap = ("session", "assist", "record", "truth", "headset", "participant")
        asked = asked._replace(
            **{name: getattr(asked, name) or getattr(own, name) for name in for_the_cap}
        )
        own = own._replace(session=None, assist=False, record=None, truth=None, headset=None)
    elif asked.kind == "eeg":
        _check_two_caps(first, Wish(asked, settings))
        if own.record and not asked.record:
            asked = asked._replace(record=Path(f"{own.record.resolve()}-2"))
    elif (
        same and asked.kind == "socket" and 0 != settings.socket.port == first.settings.socket.port
    ):
        settings = settings.changed("socket", port=settings.socket.port + 1)
    elif same and asked.kind == "midi-drums" and settings.pads.port == first.settings.pads.port:
        settings = settings.model_copy(update={"pads": load_defaults().pads})  # any other kit
    if own.record and asked.record and own.record.resolve() == asked.record.resolve():
        raise BofError("Each player needs a session of their own to record into.")
    return Wish(own, first.settings), Wish(asked, settings)


def check_keyboard(options: Sequence[PlayOptions]) -> None:
    """Keys that give one player's true strokes must be that player's alone."""
    uses = [own for own in options if "keyboard" in (own.kind, own.truth)]
    if len(uses) > 1 and any(own.truth == "keyboard" for own in uses):
        raise BofError("The keyboard gives one player's true strokes, so the other cannot use it.")


def _check_two_caps(*wishes: Wish) -> None:
    streams = [wish.options.headset or wish.settings.eeg.stream for wish in wishes]
    if wishes[0].options.headset and streams[0] == streams[1]:
        raise BofError(
            "For two headsets of one kind, start each with `bof headset --name NAME`, and give "
            "--stream and --versus-stream in place of --headset."
        )
    if not all(streams) or streams[0] == streams[1]:
        raise BofError(
            "Two caps need a --stream and a --versus-stream. `bof doctor` lists their names."
        )
    if not all(wish.options.session for wish in wishes):
        raise BofError("Two caps need a model each: give --session and --versus-session.")


def charts_for(
    path: Path,
    difficulties: Sequence[str | None],
    seats: Sequence[Seat],
    rules: Rules,
    settings: Settings,
) -> list[Chart]:
    gap = rules.gap_seconds
    if gap is None:
        by_eeg = any(seat.source.name == "eeg" for seat in seats)
        gap = settings.game.eeg_gap_ms / 1000 * by_eeg
    charts, seed = (
        [load_chart(path, level).with_gap(gap) for level in difficulties],
        random.getrandbits(32),
    )
    return [chart.reshuffled(seed) for chart in charts] if rules.reshuffle else charts


def seat_players(game: Game, seats: Sequence[Seat]) -> None:
    """Let the window know who is there."""
    kits = [seat.source for seat in seats if seat.options.kind == "midi-drums"]
    game.window.pads = kits[0] if kits else None
    if not game.simulated:
        game.window.badge = "SIMULATED EEG" if any(seat.simulated for seat in seats) else ""
