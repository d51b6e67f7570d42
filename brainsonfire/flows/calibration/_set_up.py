"""The guided run's first questions: which stream, and which pads."""

from dataclasses import replace

from brainsonfire._base import counted
from brainsonfire.config import load_settings
from brainsonfire.eeg.lsl import list_streams, no_stream_message
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind
from brainsonfire.flows.players import Game, Player
from brainsonfire.inputs import (
    CONTROLLERS,
    Input,
    PadInput,
    is_same_port,
    matching,
    midi_system,
    name_among,
)
from brainsonfire.ui.screens import ask, calibrate_pads, show

_MOST_CHOICES = 4  # more buttons do not fit side by side


class StoppedError(Exception):
    """The experimenter chose to stop."""


def choose_stream(game: Game, volunteer: Player) -> Player:
    """The volunteer on the stream that the experimenter picks, unless that is settled already."""
    settings, title = volunteer.settings.eeg, "Which EEG stream?"
    if settings.stream or volunteer.headset or volunteer.simulated or not game.window.visible:
        return volunteer
    while True:
        show(game.window, title, ["Looking..."], plain=True)
        streams = list_streams(settings)
        found = {s.name_among(streams): s for s in [s for s in streams if s.is_eeg][:_MOST_CHOICES]}
        lines = [
            f"{n}: {counted(s.channels, 'channel')} at {s.sfreq:g} Hz, on {s.host}"
            for n, s in found.items()
        ]
        options = [*found, "Look again", "Stop"]
        choice = ask(
            game.window, title, lines or [no_stream_message(settings)], options, plain=True
        )
        if choice in (None, "Stop"):
            raise StoppedError
        if choice != "Look again":
            return volunteer.on_stream(str(choice))


def choose_pads(game: Game, volunteer: Player) -> Player:
    """The volunteer with the MIDI port, controller or keyboard that the experimenter picks."""
    while True:
        try:
            ports, trouble = midi_system().get_ports(), "No MIDI port found. Plug the kit in."
        except BofError as error:
            ports, trouble = [], str(error)
        usual = matching(ports, volunteer.settings.pads.port)
        usual_first = sorted(ports, key=lambda port: port != usual)
        kits = [name_among(port, ports) for port in usual_first if "through" not in port.lower()]
        lines = ["The pads give the exact hit times. The keyboard can stand in for them."]
        controller = ["Controller"] if CONTROLLERS.look() else []
        options = [*kits[:_MOST_CHOICES], *controller, "Keyboard", "Look again"]
        choice = ask(
            game.window, "Which pads?", lines if kits else [*lines, trouble], options, plain=True
        )
        if choice is None:
            raise StoppedError
        if choice in kits:
            settings = volunteer.settings.changed("pads", port=choice)
            return replace(volunteer, input=InputKind.MIDI_DRUMS, settings=settings)
        if choice == "Controller":
            return replace(volunteer, input=InputKind.GAMEPAD)
        if choice == "Keyboard":
            return replace(volunteer, input=InputKind.KEYBOARD)


def learn_volunteers_pads(game: Game, pads: Input) -> None:
    """Learn the pads from this volunteer, since thresholds suit only the one who set them.

    With no window to ask in, a kit that is known keeps its thresholds.
    """
    if not isinstance(pads, PadInput):
        return
    if not game.window.visible and is_same_port(load_settings().pads.port, pads.port.name):
        return
    while True:
        try:
            if not calibrate_pads(game, pads.port):
                raise StoppedError
        except BofError as error:
            if not game.window.visible:
                raise
            if (
                ask(game.window, "The pads", [str(error)], ["Try again", "Stop"], True)
                != "Try again"
            ):
                raise StoppedError from error
        else:
            pads.use(game.settings.pads)
            return
