"""Checking this machine. Each check loads its own library, so that one may fail alone."""

from typing import NamedTuple

from brainsonfire._base import counted, on_this_system
from brainsonfire.config import Settings, load_defaults, load_settings, settings_path
from brainsonfire.errors import BofError


class Check(NamedTuple):
    found: list[str]
    cure: str | None
    """None if all is well."""


def check_machine(network: bool) -> dict[str, Check]:
    try:
        settings = load_settings()
    except BofError:  # its own check says why
        settings = load_defaults()
    settings, checks = settings.changed("eeg", network=network or None), {}
    for name, check in {
        "settings": _settings,
        "streams": _streams,
        "headsets": _headsets,
        "midi": _midi,
        "audio": _audio,
        "display": _display,
    }.items():
        try:
            checks[name] = Check(check(settings), None)
        except BofError as error:
            checks[name] = Check([], str(error))
    return checks


def _settings(_: Settings) -> list[str]:
    load_settings()
    return [f"{settings_path()}{'' if settings_path().exists() else ' (not made yet)'}"]


def _streams(settings: Settings) -> list[str]:
    from brainsonfire.eeg.lsl import list_streams, no_stream_message

    streams = list_streams(settings.eeg)
    found = [
        f"{s.name_among(streams)} ({s.kind}): {counted(s.channels, 'channel')} "
        f"at {s.sfreq:g} Hz, on {s.host}"
        for s in streams
    ]
    if not any(s.is_eeg or s.is_wanted(settings.eeg.stream) for s in streams):
        raise BofError(
            no_stream_message(settings.eeg) + "".join(f" There is {other}." for other in found)
        )
    return found


def _headsets(settings: Settings) -> list[str]:
    from brainsonfire.flows.live._headset_check import check_headsets

    return check_headsets(settings)


def _midi(settings: Settings) -> list[str]:
    from brainsonfire.inputs import find_port, midi_system

    ports: list[str] = midi_system().get_ports()
    used = find_port(ports, settings.pads.port)
    return [f"{port} (the pads)" if port == used else port for port in ports]


def _audio(settings: Settings) -> list[str]:
    from brainsonfire.ui.sound import Speaker

    speaker = Speaker(0, headless=False, say=lambda _: None)
    driver = speaker.driver
    speaker.close()
    if not driver:
        cure = on_this_system(
            linux="start PipeWire or PulseAudio",
            windows="choose an output under Settings > System > Sound",
            macos="choose an output under System Settings > Sound",
        )
        raise BofError(f"No sound card. Connect speakers, or {cure}. The game runs without.")
    return [driver]


def _display(settings: Settings) -> list[str]:
    from brainsonfire.ui import start_display

    if not (driver := start_display(headless=False)):
        cure = on_this_system(
            linux="Run on a desktop, or over `ssh -X`",
            windows="Run on the desktop or over Remote Desktop, not over SSH or as a service",
            macos="Run in Terminal on the Mac itself or over Screen Sharing, not over SSH",
        )
        raise BofError(f"No display. {cure}; or else add --headless.")
    return [driver]
