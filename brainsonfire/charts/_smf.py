"""Standard MIDI files.

Read here and not with mido, which rejects ordinary charts (odd key signatures, unknown chunks,
data bytes over 127) and can turn notes that follow a sysex message into sysex without a word.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from brainsonfire._base import counted, decode_text, limits
from brainsonfire.charts._chart import DRUM_KIT
from brainsonfire.charts._sections import section_name
from brainsonfire.charts._smf_chunks import END_OF_TRACK, split_midi
from brainsonfire.charts._tempo import TempoMap
from brainsonfire.errors import BofError

_NOTE_OFF, _NOTE_ON, _CONTROL, _PROGRAM, _PRESSURE = 0x80, 0x90, 0xB0, 0xC0, 0xD0
_BANK_SELECT = 0  # the number of that controller
_META, _SYSEX = 0xFF, (0xF0, 0xF7)
_TEXT, _NAME, _INSTRUMENT, _END, _TEMPO, _METER = 0x01, 0x03, 0x04, 0x2F, 0x51, 0x58
_MARKER = 0x06
_SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}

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


@dataclass(slots=True)
class MidiNote:
    tick: int
    end_tick: int
    channel: int
    pitch: int
    velocity: int
    program: int
    """A General MIDI program, or `DRUM_KIT`."""


@dataclass
class Track:
    names: list[str] = field(default_factory=list)
    """In capitals. Some editors write the file's or the instrument's name before the track's."""
    open_notes: bool = False
    sections: dict[int, str] = field(default_factory=dict)
    """Their names, by tick."""
    notes: list[MidiNote] = field(default_factory=list)


class _Bytes:
    """A cursor over bytes. It is true for as long as some are left."""

    def __init__(self, data: bytes) -> None:
        self._data, self.at = data, 0

    def __bool__(self) -> bool:
        return self.at < len(self._data)

    def ends_with(self, ending: bytes) -> bool:
        """Whether the bytes that are left do."""
        return self._data.endswith(ending, self.at)

    def take(self, count: int) -> bytes:
        self.at += count
        if self.at > len(self._data):
            raise BofError("the MIDI data is cut short")
        return self._data[self.at - count : self.at]

    def quantity(self) -> int:
        """Read a variable-length number: 7 bits a byte, with the top bit set if more follow."""
        value = 0
        for _ in range(4):
            byte = self.take(1)[0]
            value = value << 7 | byte & 0x7F
            if byte < 0x80:
                return value
        raise BofError("the MIDI data is corrupt (an endless number)")


class _Reader:
    """Reads tracks one after another, and collects the changes of tempo and metre in them."""

    def __init__(self) -> None:
        self.beat_seconds: dict[int, float] = {}
        self.bar_beats: dict[int, float] = {}
        self.tick = self._notes = 0
        self._channels = Channels()

    def track(self, data: _Bytes) -> Track:
        track, running = Track(), 0
        sounding: dict[tuple[int, int], MidiNote] = {}
        while data:
            self.tick += data.quantity()
            status = data.take(1)[0]
            if status < 0x80:  # running status, which real files carry across sysex and meta
                if not running:
                    raise BofError("the MIDI data is corrupt (data before any status)")
                status = running
                data.at -= 1  # that byte was data, so it is read again
            if status == _META:
                kind = data.take(1)[0]
                # Some editors write more events after an end of track, and then another end.
                if kind == _END and not data.ends_with(END_OF_TRACK):
                    break
                self._meta(kind, data.take(data.quantity()), track)
            elif status in _SYSEX:
                self._channels.follow_sysex(data.take(data.quantity()))
            elif status > 0xF0:
                data.take(_SYSTEM_DATA_BYTES.get(status, 0))
            else:
                running = status
                kind, channel = status & 0xF0, status & 0x0F
                values = [min(v, 127) for v in data.take(1 if kind in (_PROGRAM, _PRESSURE) else 2)]
                if kind == _PROGRAM:
                    self._channels.set_program(channel, values[0])
                elif kind == _CONTROL and values[0] == _BANK_SELECT:
                    self._channels.set_bank(channel, values[1])
                elif kind in (_NOTE_ON, _NOTE_OFF):
                    pitch, velocity = values
                    if ended := sounding.pop((channel, pitch), None):
                        ended.end_tick = self.tick
                    if kind == _NOTE_ON and velocity:
                        program = self._channels.program(channel)
                        self._notes += 1
                        if self._notes > limits.MIDI_NOTES:
                            raise BofError(f"it is past the limit of {limits.MIDI_NOTES} notes")
                        note = MidiNote(self.tick, self.tick, channel, pitch, velocity, program)
                        track.notes.append(sounding.setdefault((channel, pitch), note))
        return track

    def _meta(self, kind: int, body: bytes, track: Track) -> None:
        if kind in (_NAME, _INSTRUMENT):
            name = " ".join(decode_text(body.rstrip(b"\0")).upper().split())
            if kind == _NAME or name.startswith("PART "):
                track.names.append(name)
        elif kind == _TEXT and body.strip(b"[] ").upper() == b"ENHANCED_OPENS":
            track.open_notes = True
        elif kind in (_TEXT, _MARKER) and (section := section_name(decode_text(body))):
            track.sections[self.tick] = section
        elif kind == _TEMPO and len(body) == 3 and any(body):
            self.beat_seconds[self.tick] = int.from_bytes(body) / 1e6
        elif kind == _METER and len(body) >= 2 and body[0] and body[1] <= 6:
            self.bar_beats[self.tick] = body[0] * 4 / 2 ** body[1]


def parse_midi(content: bytes) -> tuple[list[Track], TempoMap, list[str]]:
    """Read a MIDI file's tracks and tempo map. The third result is remarks for the player."""
    layout, stated_tracks, division, bodies = split_midi(content)
    reader = _Reader()
    tracks: list[Track] = []
    for body in bodies:
        reader.tick = reader.tick if layout == 2 else 0  # type 2 tracks follow one another
        tracks.append(reader.track(_Bytes(body)))
    remarks = []
    if len(tracks) < stated_tracks:
        remarks.append(
            f"its header counts {counted(stated_tracks, 'track')}, but it holds {len(tracks)}. "
            "If an instrument is missing, get the file again"
        )
    if division & 0x8000:  # SMPTE: frames a second and ticks a frame, whatever the tempo
        frames = 256 - (division >> 8)
        # Without tempo changes, a beat lasts half a second.
        ticks_per_beat = (29.97 if frames == 29 else frames) * (division & 0xFF) / 2
        reader.beat_seconds = {}
    else:
        ticks_per_beat = division
    if not ticks_per_beat:
        raise BofError("the MIDI header gives no ticks a beat")
    return tracks, TempoMap(ticks_per_beat, reader.beat_seconds, reader.bar_beats), remarks
