"""`bof doctor`."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from brainsonfire.cli._common import AsJson, Network, report, settings_for
from brainsonfire.errors import BofError

if TYPE_CHECKING:
    from brainsonfire.config import Settings


def doctor(network: Network = False, as_json: AsJson = False) -> None:
    """List streams, MIDI ports, audio and display, with a cure for what is missing."""
    from brainsonfire.config import load_defaults

    try:
        settings = settings_for(network=network)
    except BofError:  # its own check says why
        settings = load_defaults().changed("eeg", network=network)
    checks: dict[str, Callable[[Settings], list[str]]] = {
        "settings": _settings,
        "streams": _streams,
        "midi": _midi,
        "audio": _audio,
        "display": _display,
    }
    result, lines = {}, []
    for name, check in checks.items():
        try:
            found, cure = check(settings), None
        except BofError as error:
            found, cure = [], str(error)
        result[name] = {"ok": cure is None, "found": found, "cure": cure}
        lines.append(
            f"{name:9}{'MISSING' if cure else 'ok':9}" + f"\n{'':18}".join(found or [str(cure)])
        )
    report(result, lines, as_json)


def _settings(_: "Settings") -> list[str]:
    from brainsonfire.config import load_settings, settings_path

    load_settings()
    return [f"{settings_path()}{'' if settings_path().exists() else ' (not made yet)'}"]


def _streams(settings: "Settings") -> list[str]:
    from brainsonfire.eeg._inlet import list_streams, no_stream_message

    streams = list_streams(settings.eeg)
    found = [
        f"{s.name} ({s.kind}): {s.channels} channels at {s.sfreq:g} Hz, on {s.host}"
        for s in streams
    ]
    if not any(s.kind.upper() == "EEG" or s.name == settings.eeg.stream for s in streams):
        raise BofError(
            no_stream_message(settings.eeg) + "".join(f" There is {other}." for other in found)
        )
    return found


def _midi(settings: "Settings") -> list[str]:
    from brainsonfire.inputs._midi_port import find_port, midi_system

    ports: list[str] = midi_system().get_ports()
    used = find_port(ports, settings.pads.port)
    return [port + " (the pads)" * (port == used) for port in ports]


def _audio(settings: "Settings") -> list[str]:
    from brainsonfire.ui._speaker import Speaker

    speaker = Speaker(0, headless=False, say=lambda _: None)
    driver = speaker.driver
    speaker.close()
    if not driver:
        raise BofError(
            "No sound card. Connect speakers, or start PipeWire or PulseAudio. The game runs "
            "without."
        )
    return [driver]


def _display(settings: "Settings") -> list[str]:
    from brainsonfire.ui._window import start_display

    if not (driver := start_display(headless=False)):
        raise BofError("No display. Run on a desktop, or over `ssh -X`; or else add --headless.")
    return [driver]
