"""Finding the part to play in a MIDI file, be it a chart or plain General MIDI."""

import re
from collections import Counter
from dataclasses import replace

from brainsonfire.charts._chart import DIFFICULTIES, DRUM_KIT, Tone
from brainsonfire.charts._fold import CHART_SNARE, ChartFile, Gem
from brainsonfire.charts._smf import MidiNote, Track, parse_midi
from brainsonfire.charts._tempo import TempoMap

_DRUM_PARTS = ("PART DRUMS", "PART DRUM")
_FRET_PARTS = (
    "PART GUITAR",
    "T1 GEMS",
    "PART GUITAR COOP",
    "PART RHYTHM",
    "PART BASS",
    "PART KEYS",
)
_CALLS = "CALLS"
PHRASES = "PHRASES"
"""The track whose notes each last for one phrase of the music."""
# Names of tracks whose notes are game data, and must not be played as accompaniment.
_NOT_MUSIC = ("PART ", "T1 GEMS", "HARM1", "HARM2", "HARM3", "BAND ")
_NOT_MUSIC_EXACTLY = (_CALLS, PHRASES, "BEAT", "EVENTS", "VENUE", "ANIM", "TRIGGERS")
EASY_PITCH = 60  # the first pad at easy; each harder difficulty lies an octave higher
_MARKER_PITCH = 103  # from here up, notes mark solos and the like
_DRUM_PADS, _FRETS = 6, 5  # a guitar's +5 and +6 only say how a note is strummed
_GENERAL_MIDI_LEFT = frozenset({37, 38, 39, 40, 48, 50})  # snares, the clap and the high toms


def read_midi(content: bytes, *, in_song_folder: bool) -> ChartFile:
    """Find the part to play: a named chart track, an unnamed chart, or else General MIDI."""
    tracks, tempo, remarks = parse_midi(content)
    for track in tracks:
        parts = list(dict.fromkeys(n for n in track.names if n in _DRUM_PARTS + _FRET_PARTS))
        if len(parts) > 1:
            remarks.append(f"one track is named {' and '.join(parts)}, and is read as the first")
    sections = {tick: name for track in tracks for tick, name in track.sections.items()}
    marks = [note for track in tracks if _name(track) == PHRASES for note in track.notes]
    phrases = sorted((tempo.seconds(note.tick), tempo.seconds(note.end_tick)) for note in marks)
    return replace(
        _part_to_play(tracks, tempo, in_song_folder),
        phrases=phrases,
        remarks=remarks,
        sections=sections,
    )


def _part_to_play(tracks: list[Track], tempo: TempoMap, in_song_folder: bool) -> ChartFile:
    unclaimed = [note for track in tracks if not _is_chart_data(track) for note in track.notes]

    def named(name: str, width: int) -> dict[str, list[Gem]]:
        own = [track for track in tracks if _name(track) == name]
        opens = width == _FRETS and any(track.open_notes for track in own)
        return _gems([note for track in own for note in track.notes], width, tempo, opens)

    for part in _DRUM_PARTS + _FRET_PARTS:
        drums = part in _DRUM_PARTS
        if gems := named(part, _DRUM_PADS if drums else _FRETS):
            calls = named(_CALLS, _DRUM_PADS).get("easy", [])
            return ChartFile(
                tempo, gems, CHART_SNARE if drums else None, calls, _tones(unclaimed, tempo)
            )
    if _is_unnamed_chart(unclaimed, in_song_folder):
        return ChartFile(tempo, _gems(unclaimed, _FRETS, tempo), None)
    return _general_midi(unclaimed, tempo)


def _name(track: Track) -> str:
    """Of a track's names, the first that means something in a chart, or else its first."""
    parts = [name for name in track.names if name in _DRUM_PARTS + _FRET_PARTS]
    data = [n for n in track.names if n.startswith(_NOT_MUSIC) or n in _NOT_MUSIC_EXACTLY]
    return next(iter(parts + data + track.names), "")


def _is_chart_data(track: Track) -> bool:
    name = _name(track)
    # A General MIDI file may well call its drums "Beat", and its voices "Part 1" or "Part A".
    percussion = name == "BEAT" and all(n.pitch >= 27 for n in track.notes)
    if percussion or re.fullmatch(r"PART (\d.*|.|[IV]+)", name):
        return False
    return name.startswith(_NOT_MUSIC) or name in _NOT_MUSIC_EXACTLY


def _gems(
    notes: list[MidiNote], width: int, tempo: TempoMap, opens: bool = False
) -> dict[str, list[Gem]]:
    """Sort a chart track's notes by difficulty. Each difficulty has `width` pads or frets.

    With `opens`, the pitch just below the first fret is the open string.
    """
    gems: dict[str, list[Gem]] = {}
    for note in notes:
        level, pad = divmod(note.pitch - EASY_PITCH + opens, 12)
        pad -= opens
        if 0 <= level < len(DIFFICULTIES) and pad < width:
            gems.setdefault(DIFFICULTIES[level], []).append((tempo.seconds(note.tick), pad))
    return gems


def _is_unnamed_chart(notes: list[MidiNote], in_song_folder: bool) -> bool:
    """Whether these notes are an old Frets on Fire chart, and not ordinary music.

    Such charts have any track name or none, so they can only be recognised by their pitches.
    """
    if any(n.program == DRUM_KIT and (n.pitch < EASY_PITCH or not in_song_folder) for n in notes):
        return False
    pitches = [note.pitch for note in notes if note.pitch < _MARKER_PITCH]
    if in_song_folder:  # beside a song.ini, low notes are animations and +5 and +6 are markers
        return (
            all(p % 12 < 7 for p in pitches if p >= EASY_PITCH)
            and max(pitches, default=0) >= EASY_PITCH
        )
    on_frets = all(pitch >= EASY_PITCH and pitch % 12 < _FRETS for pitch in pitches)
    return on_frets and len({pitch // 12 for pitch in pitches}) > 1


def _tones(notes: list[MidiNote], tempo: TempoMap) -> list[Tone]:
    return sorted(
        Tone(
            tempo.seconds(note.tick),
            tempo.seconds(note.end_tick) - tempo.seconds(note.tick),
            note.program,
            note.pitch,
            note.velocity,
        )
        for note in notes
    )


def _general_midi(notes: list[MidiNote], tempo: TempoMap) -> ChartFile:
    """Make a chart of ordinary music.

    The player gets the drums, if there are any. Otherwise they get the channel with the most notes,
    and other channels before it begins and after it ends.
    """
    part = [note for note in notes if note.program == DRUM_KIT]
    left_drums = _GENERAL_MIDI_LEFT if part else None
    if not part:
        first, last = float("inf"), -1.0
        for channel, _ in Counter(note.channel for note in notes).most_common():
            part += [n for n in notes if n.channel == channel and not first <= n.tick <= last]
            first, last = min(note.tick for note in part), max(note.tick for note in part)
    gems = [(tempo.seconds(note.tick), note.pitch) for note in part]
    return ChartFile(tempo, {"easy": gems} if gems else {}, left_drums, tones=_tones(notes, tempo))
