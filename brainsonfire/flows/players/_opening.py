"""From a `Player` to an `OpenPlayer`. This is the one place where a player's parts are joined.

MIDI, LSL and the decoder's libraries are imported only where they are needed, so that keyboard
play starts at once, and works on a machine where they do not load.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from brainsonfire import inputs
from brainsonfire._base import Progress, Say, quietly
from brainsonfire.config import Settings, load_settings
from brainsonfire.events import InputKind
from brainsonfire.flows import live
from brainsonfire.flows.players._open_player import OpenPlayer
from brainsonfire.flows.players._player import Player

if TYPE_CHECKING:
    from brainsonfire.flows.players._eeg_player import EegPlayer


@contextmanager
def open_player(player: Player, say: Say, progress: Progress = quietly) -> Iterator[OpenPlayer]:
    """Open all that this player needs. `progress` is told of the demo's training."""
    with ExitStack() as stack:
        player = stack.enter_context(connect_headset(player, say))
        if player.simulated:
            player = player.on_stream(live.simulated_stream_name(player.is_second))
        if player.input == InputKind.EEG:
            opened = _open_by_eeg(player, stack, say, progress)
        elif player.input == InputKind.IMAGERY:
            opened = _open_by_imagery(player, stack, say)
        elif player.has_outside_decoder:
            opened = _open_by_outside_decoder(player, stack, say)
        else:
            opened = _open_by_hand(player, stack, say)
        if player.monitor:
            stack.enter_context(
                closing(live.start_monitor(player.settings.eeg, say, player.config))
            )
        if opened.markers:  # closed before the monitor, or liblsl would print that it was lost
            stack.callback(opened.markers.close)
        yield opened


@contextmanager
def connect_headset(player: Player, say: Say) -> Iterator[Player]:
    """Start the player's headset, if there is one. Gives the same player on its stream."""
    if player.headset:
        with live.headset_stream(player.headset, player.settings, say, player.config) as settings:
            yield replace(player, settings=settings, headset=None)
    else:
        yield player


def open_input(kind: InputKind, settings: Settings) -> inputs.Input:
    """Open the keyboard, pads, controller or socket, or make the input that plays by itself."""
    if kind == InputKind.MIDI_DRUMS:
        pads = inputs.PadInput(settings.pads)
        # [pads] describes the kit that was learned last, and may have been edited since.
        is_last = inputs.is_same_port(load_settings().pads.port, pads.port.name)
        if not is_last and (kit := settings.kits.get(pads.port.name.lower())):
            pads.use(settings.pads.model_copy(update=kit.model_dump()))
        measured_kit = settings.delays.pads_port
        is_measured = not measured_kit or inputs.is_same_port(measured_kit, pads.port.name)
        if is_measured and (delay := settings.rig_delays().get("pads")):
            pads.allow_for(delay)
        return pads
    if kind == InputKind.GAMEPAD:
        return inputs.GamepadInput(settings.gamepad)
    if kind == InputKind.SOCKET:
        return inputs.SocketInput(settings.socket)
    return inputs.KeyboardInput() if kind == InputKind.KEYBOARD else inputs.ScriptedInput(())


def _open_by_hand(player: Player, stack: ExitStack, say: Say) -> OpenPlayer:
    settings, markers, recording = player.settings, None, None
    source = stack.enter_context(
        closing(
            live.SimulatedDrummer(settings.eeg)
            if player.simulated
            else open_input(player.input, settings)
        )
    )
    if player.record or player.markers or player.monitor:
        markers = live.MarkerSender(settings.eeg, player.is_second)
    if player.record:
        from brainsonfire.flows.players._recording import open_recording

        recording = stack.enter_context(open_recording(player, None, say))
    name = recording.session.participant if recording else player.participant
    return OpenPlayer(player, source, name=name, markers=markers, recording=recording)


def _open_true_strokes(player: Player, stack: ExitStack) -> inputs.Input | None:
    """The pads, keys or simulated person that a decoder is measured against, if there are any."""
    if player.simulated:
        drummer = live.SimulatedDrummer(player.settings.eeg, strong=player.is_demo)
        return stack.enter_context(closing(drummer))
    if player.hands:
        return stack.enter_context(closing(open_input(player.hands, player.settings)))
    return None


def _open_by_outside_decoder(player: Player, stack: ExitStack, say: Say) -> OpenPlayer:
    from brainsonfire.flows.players._outside_player import OutsidePlayer
    from brainsonfire.flows.players._recording import open_recording

    hands = _open_true_strokes(player, stack)
    recording = stack.enter_context(open_recording(player, None, say))
    # Opened last and so closed first: the decoder is gone before its stream is.
    decoder = stack.enter_context(closing(live.OutsideDecoder(player.settings.socket)))
    if player.simulated and not player.command:
        say(f"Simulated EEG is on LSL as '{player.settings.eeg.stream}'.")
    markers = live.MarkerSender(player.settings.eeg, player.is_second)
    return OutsidePlayer(player, decoder, hands=hands, markers=markers, recording=recording)


def _open_by_eeg(player: Player, stack: ExitStack, say: Say, progress: Progress) -> OpenPlayer:
    if player.is_demo:
        from brainsonfire.flows.players._demo import with_demo_settings

        player = with_demo_settings(player)
    # First of all, so that the decoder loads its libraries while the rest is being opened.
    decoder = live.DecoderProcess(player.settings, player.assist, player.config)
    stack.enter_context(closing(decoder))

    from brainsonfire.flows.players._chosen_model import model_for
    from brainsonfire.flows.players._demo import train_demo_model
    from brainsonfire.flows.players._eeg_player import EegPlayer
    from brainsonfire.flows.players._recording import open_recording

    hands = _open_true_strokes(player, stack)
    if player.is_demo:
        player = replace(player, session=stack.enter_context(train_demo_model(player, progress)))
    model, recording = model_for(player), None
    if not player.is_demo:  # its model is gone when the demo ends
        say(f"Using the model in {model.folder}. " + ". ".join(model.in_words()) + ".")
    if player.record or player.truth or player.simulated:
        recording = stack.enter_context(open_recording(player, model, say))
    markers = live.MarkerSender(player.settings.eeg, player.is_second)
    opened = EegPlayer(
        player, decoder, model, say, hands=hands, markers=markers, recording=recording
    )
    return stack.enter_context(opened)


def _open_by_imagery(player: Player, stack: ExitStack, say: Say) -> OpenPlayer:
    if player.simulated:
        from brainsonfire.flows.players._demo import with_simulator_settings

        player = with_simulator_settings(player)
    decoder = live.ImageryProcess(player.settings, player.config)
    stack.enter_context(closing(decoder))

    from brainsonfire.flows.players._imagery_model import imagery_model_for
    from brainsonfire.flows.players._imagery_player import ImageryPlayer
    from brainsonfire.flows.players._recording import open_recording

    stand_in, recording = None, None
    if player.simulated:
        stand_in = live.SimulatedDrummer(player.settings.eeg, strong=True)  # as in the drum demo
        stack.enter_context(closing(stand_in))
    model = imagery_model_for(player)
    say(". ".join(model.in_words()) + ".")
    if player.record:
        recording = stack.enter_context(open_recording(player, model, say))
    markers = live.MarkerSender(player.settings.eeg, player.is_second)
    opened = ImageryPlayer(
        player, decoder, model, say, stand_in=stand_in, markers=markers, recording=recording
    )
    return stack.enter_context(opened)


@contextmanager
def switch_to_eeg(volunteer: OpenPlayer, say: Say, assist: bool = False) -> Iterator[EegPlayer]:
    """Let someone who is being recorded on the pads play by EEG, with that session's model."""
    from brainsonfire.flows.players._chosen_model import model_for
    from brainsonfire.flows.players._eeg_player import EegPlayer

    player = replace(
        volunteer.player, input=InputKind.EEG, session=volunteer.player.record, assist=assist
    )
    with (
        closing(live.DecoderProcess(player.settings, player.assist, player.config)) as decoder,
        EegPlayer(
            player,
            decoder,
            model_for(player),
            say,
            hands=volunteer.source,
            markers=volunteer.markers,
            recording=volunteer.recording,
        ) as opened,
    ):
        yield opened


@contextmanager
def switch_to_imagery(volunteer: OpenPlayer, say: Say) -> Iterator[OpenPlayer]:
    """Let someone who is being recorded play long notes, with their newest imagery model."""
    from brainsonfire.flows.players._imagery_model import imagery_model_for
    from brainsonfire.flows.players._imagery_player import ImageryPlayer

    player = replace(volunteer.player, input=InputKind.IMAGERY)
    model = imagery_model_for(player)
    say(". ".join(model.in_words()) + ".")
    with (
        closing(live.ImageryProcess(player.settings, player.config)) as decoder,
        ImageryPlayer(
            player,
            decoder,
            model,
            say,
            stand_in=volunteer.source if player.simulated else None,
            markers=volunteer.markers,
            recording=volunteer.recording,
        ) as opened,
    ):
        yield opened


@contextmanager
def switch_to_socket(volunteer: OpenPlayer, command: Sequence[str] = ()) -> Iterator[OpenPlayer]:
    """Let an outside decoder play for someone who is being recorded on the pads.

    `command` is started at once, so the user must have agreed to it.
    """
    from brainsonfire.flows.players._outside_player import OutsidePlayer

    player = replace(volunteer.player, input=InputKind.SOCKET, command=tuple(command))
    with closing(live.OutsideDecoder(player.settings.socket)) as decoder:
        yield OutsidePlayer(
            player,
            decoder,
            hands=volunteer.source,
            markers=volunteer.markers,
            recording=volunteer.recording,
        )
