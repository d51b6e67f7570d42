"""What each of MIDI's 16 channels plays: a program, or drums."""

import re

from brainsonfire.charts._chart import DRUM_KIT

_DRUM_CHANNEL = 9  # channel 10 of General MIDI, counted from 0
_GM2_DRUM_BANK, _GM2_MELODY_BANK, _XG_DRUM_BANK = 120, 121, 127
# Roland's GS messages: any device, then an address. That of a part's use holds the part's number.
_GS_MESSAGE = re.compile(rb"\x41.\x42\x12\x40", re.DOTALL)
_GS_RHYTHM_PART = re.compile(rb"\x41.\x42\x12\x40([\x10-\x1f])\x15(.)", re.DOTALL)
_GS_PART_CHANNELS = (_DRUM_CHANNEL, *range(9), *range(10, 16))


class Channels:
    """Follows the messages by which General MIDI 2, XG and GS put drums on any channel."""

    def __init__(self) -> None:
        self._programs = [0] * 16
        self._drums = [channel == _DRUM_CHANNEL for channel in range(16)]
        self._is_gs = False

    def program(self, channel: int) -> int:
        """The channel's General MIDI program, or `DRUM_KIT`."""
        return DRUM_KIT if self._drums[channel] else self._programs[channel]

    def set_program(self, channel: int, program: int) -> None:
        self._programs[channel] = program

    def set_bank(self, channel: int, bank: int) -> None:
        if self._is_gs:  # there, no bank means drums
            return
        # Many files select bank 0 on every channel, and still mean drums on channel 10.
        stays_drums = channel == _DRUM_CHANNEL and bank != _GM2_MELODY_BANK
        self._drums[channel] = stays_drums or bank in (_GM2_DRUM_BANK, _XG_DRUM_BANK)

    def follow_sysex(self, body: bytes) -> None:
        self._is_gs |= bool(_GS_MESSAGE.match(body))
        if use := _GS_RHYTHM_PART.match(body):
            self._drums[_GS_PART_CHANNELS[use[1][0] & 0x0F]] = bool(use[2][0])
