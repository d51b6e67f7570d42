"""The rules for two players: what the second gets by default, and what they may not share."""

from dataclasses import replace
from pathlib import Path

from brainsonfire.config import load_defaults
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind, TruthKind
from brainsonfire.flows.players._player import Player


def as_opponent(first: Player, second: Player) -> Player:
    """The second player, with an offset, a socket, a kit and a recording apart from the first's."""
    settings, record, input_ms = second.settings, second.record, second.input_ms
    if input_ms is None:
        input_ms = settings.offsets.input_ms if second.config else settings.versus.input_ms
    both_on_sockets = first.input == second.input == InputKind.SOCKET
    if both_on_sockets and settings.socket.port == first.settings.socket.port != 0:
        settings = settings.changed("socket", port=settings.socket.port + 1)
    both_on_pads = first.hands == second.hands == InputKind.MIDI_DRUMS
    if both_on_pads and settings.pads.port == first.settings.pads.port:
        settings = settings.model_copy(update={"pads": load_defaults().pads})  # any other kit
    both_on_gamepads = first.hands == second.hands == InputKind.GAMEPAD
    if both_on_gamepads and settings.gamepad.name == first.settings.gamepad.name:
        settings = settings.changed("gamepad", name="")  # any other controller
    both_by_eeg = {first.input, second.input} <= {InputKind.EEG, InputKind.IMAGERY}
    if both_by_eeg and first.record and not record and _real_cap(first) and _real_cap(second):
        record = Path(f"{first.record.resolve()}-2")
    difficulty = second.difficulty or first.difficulty
    return replace(
        second, settings=settings, record=record, input_ms=input_ms, difficulty=difficulty
    )


def check_duel(first: Player, second: Player) -> None:
    """Refuse two players whose signals, strokes or recordings could be taken for each other's."""
    both = first, second
    if {first.input, second.input} == {InputKind.EEG, InputKind.IMAGERY}:
        raise BofError(
            "Imagery plays long notes and eeg plays the drum game, so they cannot duel. "
            "Give both players the same one."
        )
    if first.hands == second.hands and TruthKind.KEYBOARD in (first.truth, second.truth):
        raise BofError("The keyboard gives one player's true strokes, so the other cannot use it.")
    if first.record and second.record and first.record.resolve() == second.record.resolve():
        raise BofError("Each player needs a session of their own to record into.")
    if not all(map(_real_cap, both)):
        return
    if first.headset and first.headset == second.headset:
        raise BofError(
            "For two headsets of one kind, start each with `bof headset --name NAME`, and give "
            "--stream and --versus-stream in place of --headset."
        )
    streams = [player.headset or player.settings.eeg.stream for player in both]
    if not all(streams) or streams[0] == streams[1]:
        raise BofError(
            "Both players' EEG would be decoded or recorded, which takes two caps.\n"
            "Give a --stream and a --versus-stream (`bof doctor` lists them), or record only one."
        )
    if all(p.input == InputKind.EEG for p in both) and not all(p.session for p in both):
        raise BofError("Two caps need a model each: give --session and --versus-session.")


def _real_cap(player: Player) -> bool:
    """A simulated player has a stream of their own."""
    return player.wears_cap and not player.simulated
