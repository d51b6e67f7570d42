"""`bof doctor`'s check that headsets send their samples steadily enough to play with."""

from contextlib import closing

from brainsonfire._base import now
from brainsonfire.config import Settings
from brainsonfire.eeg import AlertWatcher, is_biosemi
from brainsonfire.eeg.headsets import headset_link, latency_timer_ms
from brainsonfire.eeg.lsl import DONGLE_BOARDS, LslSource, burst_cure, list_streams
from brainsonfire.errors import BofError

_LONGEST_TIMER_MS = 2  # a Cyton's samples are 4 ms apart, and the timer must run out between two
_BIOSEMI_SECONDS = 2.7  # of listening; the CMS is judged by two seconds of signal


def check_headsets(settings: Settings) -> list[str]:
    """Look at the remembered dongles, and listen to each EEG stream.

    Raises for one in bursts, and for a Biosemi whose battery is low or whose CMS is out of range.
    """
    return [*_check_dongles(settings), *_check_streams(settings)] or ["none to check"]


def _check_dongles(settings: Settings) -> list[str]:
    found = []
    for board, connection in settings.headsets.items():
        link = headset_link(board, connection.serial_port)
        if board in DONGLE_BOARDS and (timer_ms := latency_timer_ms(link.port)) is not None:
            found.append(
                f"The {board}'s dongle on {link.port} has a latency timer of {timer_ms} ms"
            )
            if timer_ms > _LONGEST_TIMER_MS:
                raise BofError(f"{found[-1]}, so it sends in bursts. {burst_cure(link)}")
    return found


def _check_streams(settings: Settings) -> list[str]:
    streams, found = list_streams(settings.eeg), []
    for name in [stream.name_among(streams) for stream in streams if stream.is_eeg]:
        try:
            source = LslSource(settings.changed("eeg", stream=name).eeg)
        except BofError as error:
            found.append(f"{name} could not be checked. {error}")
            continue
        with closing(source):
            if warning := source.too_late():
                raise BofError(warning)
            if is_biosemi(source.channels) and (troubles := _biosemi_troubles(source, settings)):
                raise BofError(f"{name}: {' '.join(troubles)} Recording is still possible.")
        found.append(f"{name} sends its samples often enough for play")
    return found


def _biosemi_troubles(source: LslSource, settings: Settings) -> list[str]:
    watcher = AlertWatcher(source.sfreq, source.channels, settings.eeg.mains_hz)
    until = now() + _BIOSEMI_SECONDS
    while now() < until:
        if chunk := source.pull():
            watcher.push(chunk.samples, chunk.stamps)
    return [f"{alert.in_words()}." for alert in watcher.active if alert.is_amplifiers]
