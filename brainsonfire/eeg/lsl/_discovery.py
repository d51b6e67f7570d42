"""Finding streams."""

import os
from typing import Any

from brainsonfire._base import now
from brainsonfire.config import EegSettings
from brainsonfire.eeg import StreamSummary
from brainsonfire.eeg.lsl._liblsl import liblsl

_QUICK_SECONDS = 0.25  # enough for the streams on this machine to answer
_THOROUGH_SECONDS = 1.2  # by liblsl's own defaults, known peers are asked only after 0.5 s


def summary_of(info: Any) -> StreamSummary:
    return StreamSummary(
        info.name(),
        info.type(),
        info.channel_count(),
        info.nominal_srate(),
        info.hostname(),
        info.source_id() or info.uid()[:8],
    )


def list_streams(settings: EegSettings) -> list[StreamSummary]:
    return sorted(map(summary_of, liblsl(settings).resolve_streams(_THOROUGH_SECONDS)))


def find_streams(settings: EegSettings, seconds: float) -> list[Any]:
    """Wait up to `seconds` for streams that match the settings, and return their `StreamInfo`."""
    deadline, wait = now() + seconds, _THOROUGH_SECONDS if settings.network else _QUICK_SECONDS
    while True:
        answers = liblsl(settings).resolve_streams(wait)
        found = [info for info in answers if summary_of(info).is_wanted(settings.stream)]
        if found or now() > deadline:
            return found
        wait = _THOROUGH_SECONDS if os.environ.get("LSLAPICFG") else wait


def no_stream_message(settings: EegSettings) -> str:
    what = f"named '{settings.stream}'" if settings.stream else "of type EEG"
    elsewhere = (
        "Check the firewall, or put its machine's address in eeg.peers."
        if settings.network
        else "Only this machine was searched: add --network to look further."
    )
    return f"No LSL stream {what} found. Start the amplifier's app or `bof simulate`. {elsewhere}"
