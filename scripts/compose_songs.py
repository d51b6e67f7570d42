"""Write the shipped songs to songs/: python scripts/compose_songs.py

A bar is a string of steps. In a drum part, L and R are the hands. In a pitched part, a digit is a
step of the scale counted from the bar's chord (0 its root, 7 the octave), c is the whole chord,
p a power chord, and - holds the note before. A dot is a rest.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import mido

TICKS = 480
MAJOR, MINOR, DORIAN = (0, 2, 4, 5, 7, 9, 11), (0, 2, 3, 5, 7, 8, 10), (0, 2, 3, 5, 7, 9, 10)
KIT = {"k": (36, 96), "h": (42, 52), "o": (46, 50), "r": (51, 48), "x": (49, 80), "s": (70, 40)}
PIANO, E_PIANO, MARIMBA, ORGAN, GUITAR, OVERDRIVE, BASS, STRINGS, LEAD = (
    0,
    4,
    12,
    17,
    25,
    30,
    33,
    48,
    80,
)
Event = tuple[float, float, int, int]  # beat, beats long, pitch, velocity


@dataclass
class Section:
    chords: list[int]
    """One a bar, as a step of the scale. Shorter lists of bars are repeated to match."""
    parts: dict[tuple[int, int], str]
    """By program and octave: bars with spaces between them."""
    kit: list[str]
    easy: str = "."
    medium: str = ""
    hard: str = ""
    calls: str = "."


@dataclass
class Song:
    folder: str
    name: str
    bpm: float
    key: int
    scale: tuple[int, ...]
    sections: list[Section]
    beats: int = 4


def steps(bars: str, bar: int, beats: int) -> Iterator[tuple[float, float, str]]:
    """The start in beats, length in beats and sign of each note in one bar."""
    listed = bars.split()
    signs = listed[bar % len(listed)]
    for index, sign in enumerate(signs):
        if sign not in ".-":
            held = len(signs[index + 1 :]) - len(signs[index + 1 :].lstrip("-"))
            yield index * beats / len(signs), (1 + held) * beats / len(signs), sign


def pitches(song: Song, chord: int, sign: str) -> list[int]:
    def pitch(step: int) -> int:
        return song.key + 12 * (step // 7) + song.scale[step % 7]

    if sign == "p":
        return [pitch(chord), pitch(chord) + 7]
    return [pitch(chord + step) for step in ((0, 2, 4) if sign == "c" else (int(sign),))]


def arrange(song: Song) -> dict[str | int, list[Event]]:
    tracks: dict[str | int, list[Event]] = {"PART DRUMS": [], "CALLS": [], "Kit": []}
    first = 0
    for section in song.sections:
        charts = [("PART DRUMS", 60, section.easy), ("CALLS", 60, section.calls)]
        charts += [("PART DRUMS", 72, section.medium), ("PART DRUMS", 84, section.hard)]
        for bar, chord in enumerate(section.chords):
            for track, base, bars in charts:
                for at, _, hand in steps(bars or ".", bar, song.beats):
                    tracks[track].append((first + at, 0.125, base + 1 + (hand == "R"), 100))
            for bars in section.kit:
                for at, _, drum in steps(bars, bar, song.beats):
                    tracks["Kit"].append((first + at, 0.125, *KIT[drum]))
            for (program, octave), bars in section.parts.items():
                for at, length, sign in steps(bars, bar, song.beats):
                    velocity = (62 if sign == "c" else 84) - 12 * (at % 1 > 0)
                    for pitch in pitches(song, chord, sign):
                        event = (first + at, 0.92 * length, pitch + 12 * octave, velocity)
                        tracks.setdefault(program, []).append(event)
            first += song.beats
    return tracks


def write(song: Song, root: Path) -> None:
    midi = mido.MidiFile(ticks_per_beat=TICKS)
    midi.add_track(song.name).extend(
        [
            mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(song.bpm)),
            mido.MetaMessage("time_signature", numerator=song.beats),
        ]
    )
    for number, (name, events) in enumerate(arrange(song).items()):
        if not events:
            continue
        channel = 9 if name == "Kit" else number
        track = midi.add_track(name if isinstance(name, str) else f"Program {name + 1}")
        program = name if isinstance(name, int) else 0 if name == "Kit" else 117  # melodic tom
        track.append(mido.Message("program_change", channel=channel, program=program))
        edges = [(round(at * TICKS), velocity, pitch) for at, _, pitch, velocity in events]
        edges += [(round((at + length) * TICKS), 0, pitch) for at, length, pitch, _ in events]
        before = 0
        for tick, velocity, pitch in sorted(edges):
            kind = "note_on" if velocity else "note_off"
            track.append(
                mido.Message(
                    kind, channel=channel, note=pitch, velocity=velocity, time=tick - before
                )
            )
            before = tick
    folder = root / song.folder
    folder.mkdir(parents=True, exist_ok=True)
    midi.save(folder / "notes.mid")
    (folder / "song.ini").write_text(f"[song]\nname = {song.name}\nartist = Brains on Fire\n")


def ending(*programs: tuple[int, int]) -> Section:
    return Section(
        [0], {part: "0---" if part[0] == BASS else "c---" for part in programs}, ["x", "k"]
    )


def training() -> Song:
    patterns = [
        "LRLR L...", "R.RL .RL.", "LL.R RL..", "RLR. LRL.", "L.RR LLR.", "RR.L R.LL",
        "LRL. RLR.", "R.LL RRL.", "LLRR .LR.", "RL.R LR.L", "LRRL .RL.", "RRLL RLR.",
    ]  # fmt: skip
    band = {(BASS, 2): "0--4 0-2-", (STRINGS, 4): "c---"}
    rounds = ([0, 5, 3, 4], [0, 2, 3, 4], [5, 3, 0, 4])
    sections = [Section([0], band, ["hhhh"])]
    for number, pattern in enumerate(patterns):
        parts = band | ({(E_PIANO, 5): "4-2- 0---"} if number >= 4 else {})
        chords = rounds[number % 3]
        sections.append(
            Section(chords, parts, ["hhhh"], easy=f". . {pattern}", calls=f"{pattern} . .")
        )
    return Song(
        "training", "Call and Response", 96, 0, MAJOR, [*sections, ending((BASS, 2), (STRINGS, 4))]
    )


def stepping_stones() -> Song:
    """The first of three for calibration. Their gaps run from 0.6 to 4 s, in no fixed pattern."""
    band = {(BASS, 2): "0--4 0-2-", (GUITAR, 4): "04740474 04790474"}
    tune = band | {(MARIMBA, 5): "4.2.0... 2.4.7... 7.4.2.4. 0......."}
    high = band | {(STRINGS, 5): "2--- 4--- 4-2- 0---"}
    kit, verse, chorus = ["hhhh"], [0, 5, 3, 4] * 2, [3, 4, 0, 5, 3, 4, 0, 0]
    full = [*kit, "k.k."]
    sections = [
        Section([0], band, kit),
        Section(verse, band, kit, "L.R. L... R.L. RL.. R... L.L. R..L R..."),
        Section(verse, tune, kit, "LR.L R... L..R..L. .... RR.L ..R. L..R.... L.R."),
        Section(chorus, high, full, "R..L..R. ..L...L. RLR. ..L. R..R..L. ..R..... LLR. L..."),
        Section(verse, tune, kit, "..R. L.RL .... R..L.... R.L. ..LR L... R..L..R."),
        Section(chorus, high, full, "..L. RL.R L..R..L. ..R. .... LRL. R..R.... L..L"),
        Section(verse, tune, full, "R.L. .RL. R....... L..R..R. ..L. ...R L.RL R..."),
        ending((BASS, 2), (GUITAR, 4)),
    ]
    return Song("stepping-stones", "Stepping Stones", 99, 7, MAJOR, sections)


def tide_pool() -> Song:
    band = {(BASS, 2): "0--.04-- 0--.2-4-", (E_PIANO, 4): "c--c--c-"}
    tune = band | {(PIANO, 5): "4--2--0- 2------- 4--7--6- 4-------"}
    kit, verse, chorus = ["hshshshs"], [0, 3, 0, 6] * 2, [2, 6, 3, 0, 2, 3, 4, 4]
    full = [*kit, "k...k..."]
    sections = [
        Section([0], band, kit),
        Section(verse, band, kit, "R.L. R..L R... L..R..L. ..R. LR.. L.R. L..."),
        Section(chorus, tune, full, "RL.R L..R.... L.LR .... R..L..R. ..L. RRL. ..L."),
        Section(verse, band, kit, "L..R R..L.... R.L. L... .RL. R..R..L. ..R. LRL."),
        Section(chorus, tune, full, "..R. L..L..R. ..L..R.. L... RLRL ..R. .... L..R..R."),
        Section(verse, tune, full, "..L. RL.. R..L.... R.RL ...R L..R..L. ..L. R..."),
        ending((BASS, 2), (E_PIANO, 4)),
    ]
    return Song("tide-pool", "Tide Pool", 84, 4, DORIAN, sections)


def night_train() -> Song:
    band = {(BASS, 2): "0.04.02.", (ORGAN, 4): "..c...c."}
    tune = band | {(LEAD, 4): "4---2-0- 2---.... 4---7-6- 4---...."}
    kit, verse, chorus = ["hhhh", "k.k."], [0, 0, 5, 6] * 3, [3, 3, 0, 0, 5, 6, 4, 4]
    sections = [
        Section([0, 0], band, kit),
        Section(
            verse, band, kit, "L... R... L.R. L... R.R. ...L ..R. .... L..R..L. ..R. L... R..."
        ),
        Section(chorus, tune, kit, "R..L..R. ..L. R... L..L ..R. L..R.... L.R. L..."),
        Section(
            verse, band, kit, "..R. L.L. R... .... L..R ..R. L..R..L. .... R.L. R..L .... R.L."
        ),
        Section(chorus, tune, kit, "L..R.... L.R. ...R ..L. R..L..L. ..R. .... L.R."),
        Section(
            verse, tune, kit, "R..L ..L. R... L..R..R. .... L.R. L..R .... ..L. R.R. L..R.... L..."
        ),
        Section(chorus, tune, kit, "R.L. R..L..R. ...L ..R. .... L..L.... R.L. R..."),
        Section(chorus, band, kit, "L..R ..L. R... ..R. L..R..L. .... R.L. R..."),
        ending((BASS, 2), (ORGAN, 4)),
    ]
    return Song("night-train", "Night Train", 142, 9, MINOR, sections)


def spark() -> Song:
    band = {(BASS, 2): "0.0.4.07", (MARIMBA, 4): "04724742 04797420"}
    kit = ["hshshshs", "k...k..."]
    sections = [
        Section([0], band, kit, easy="..L."),
        Section([5, 2, 6, 0], band, kit, easy="R.L. R.R. L.L. R.L."),
        Section(
            [5, 2, 6, 4], band | {(LEAD, 4): "4--24-7- 7--42---"}, kit, easy="RL.R L.R. LR.L R.L."
        ),
        ending((BASS, 2), (MARIMBA, 4)),
    ]
    return Song("spark", "Spark", 90, 9, MINOR, sections)


def first_steps() -> Song:
    band = {(BASS, 2): "0--- 0-4-", (PIANO, 4): "0424 0474"}
    tune = band | {(E_PIANO, 5): "2-4- 2-10 4-24 2---"}
    kit = ["hhhh"]
    sections = [
        Section([0], band, kit),
        Section([0, 3, 0, 4], band, kit, "L...", "L.L."),
        Section([0, 3, 4, 0], band, kit, "R...", "R.R."),
        Section([5, 3, 0, 4] * 2, tune, kit, "L.R.", "LRLR LRL."),
        Section([0, 3, 4, 4], tune, [*kit, "k.k."], "L.L. R.R. L.R. R.L.", "LLRR LRL. RRLL RLR."),
        ending((BASS, 2), (PIANO, 4)),
    ]
    return Song("first-steps", "First Steps", 70, 5, MAJOR, sections)


def still_hands() -> Song:
    """The lesson in imagining. Each pair of bars holds one long note and its rest, 16 in all."""
    band = {(BASS, 2): "0--- 4-2-", (STRINGS, 4): "c---"}
    ripple = band | {(MARIMBA, 5): "0.4.7.4. 2...4..."}
    tune = band | {(E_PIANO, 5): "4--2 0--- 2--4 7--- 7--6 4--- 2--1 0---"}
    verse, chorus = [0, 0, 5, 5, 3, 3, 4, 4], [3, 3, 0, 0, 1, 1, 4, 4]
    kit, drums = ["hshshshs"], "L.R. L... R.L. R... L.L. R... R.R. L..."
    sections = [
        Section([0], band, kit),
        Section(verse, band, kit, drums),
        Section(verse, ripple, kit, drums),
        Section(chorus, tune, kit, drums),
        Section(chorus, ripple | tune, kit, drums),
        ending((BASS, 2), (STRINGS, 4)),
    ]
    return Song("still-hands", "Still Hands", 84, 3, MAJOR, sections)


def slow_wave() -> Song:
    band = {(BASS, 2): "0-.024.. 0-.4.20.", (ORGAN, 4): ".c.c.c.c"}
    tune = band | {(MARIMBA, 5): "4.42..0. ..024... 7.64..2. 4.20...."}
    kit = ["hhhhhhho", "....k..."]
    verse = Section(
        [0, 3, 0, 4] * 2, band, kit, "R.L. ..L. R.L. .RL.", "R...L..R ..R.L...", "R.RRL..R .RR.L.LL"
    )
    chorus = Section(
        [5, 4, 3, 0] * 2, tune, kit, "R.L. RRL. R.LL R.L.", "R..RL... R.R.L.L.", "R.RRL.RL RLR.LLRR"
    )
    sections = [Section([0], band, kit), verse, chorus, verse, ending((BASS, 2), (ORGAN, 4))]
    return Song("slow-wave", "Slow Wave", 78, 7, MINOR, sections)


def lantern_waltz() -> Song:
    band = {(BASS, 2): "0.. 4..", (GUITAR, 4): ".cc"}
    tune = band | {(PIANO, 5): "4--210 2---4- 7--642 4-----"}
    high = band | {(STRINGS, 5): "2-- 4-2 0-2 4--", (PIANO, 5): "024742"}
    kit = ["rss"]
    verse = Section(
        [0, 5, 1, 4, 0, 3, 4, 0], tune, kit, "R.. L.. R.L R..", "RLL R.L", "R.L.LL R.LRL."
    )
    bridge = Section(
        [3, 4, 2, 5, 1, 4, 0, 4], high, kit, "RL. R.L LR. L..", "RLL RLR", "RRL.L. R.LLRL"
    )
    sections = [
        Section([0, 4], band, kit),
        verse,
        bridge,
        verse,
        bridge,
        ending((BASS, 2), (GUITAR, 4)),
    ]
    return Song("lantern-waltz", "Lantern Waltz", 96, 2, MAJOR, sections, beats=3)


def mu_groove() -> Song:
    band = {
        (BASS, 2): "0..0..7.0..4.67. 0..0..7...4.3.2.",
        (E_PIANO, 4): "..c-...c..c..... ....c..c....c-..",
    }
    tune = band | {(LEAD, 4): "7-.64-.24-...... ..4.6.7-6.4.2-0-"}
    kit = ["hshshshshshshsos", "k.....k...k....."]
    verse = Section(
        [0, 0, 3, 0] * 2,
        band,
        kit,
        "RL.L R..L",
        "R.L..RL. R.L.R.L.",
        "R..RL..L.RR.L... R.R.L..R..R.L.LL",
    )
    chorus = Section(
        [2, 3, 4, 3] * 2, tune, kit, "RL.R .LRL R.L. RL..", "R.LR.RL. R.L.RRL.", "R.RRL..LR.R.L..L"
    )
    sections = [
        Section([0], band, kit),
        verse,
        chorus,
        verse,
        chorus,
        ending((BASS, 2), (E_PIANO, 4)),
    ]
    return Song("mu-groove", "Mu Groove", 96, 2, DORIAN, sections)


def threshold() -> Song:
    riff = {(BASS, 2): "00000002", (OVERDRIVE, 3): "p-.pp.p- .pp.p-23"}
    wall = {
        (BASS, 2): "00000040",
        (OVERDRIVE, 3): "p--p--p-",
        (LEAD, 5): "4--2--4- 2---0-2- 4--7--4- 2-------",
    }
    solo = wall | {(LEAD, 5): "02474247 9-7-4742 02420247 7-6-4---"}
    kit, loud = ["hhhhhhhh", "k...k..."], ["x.r.r.r. r.r.r.r.", "k..kk..."]
    verse = Section([0, 0, 2, 3] * 2, riff, kit, "R.L. R.L. R.L. L.R.", "RLRL", "R.L.RRL. R.LR.RL.")
    chorus = Section(
        [5, 2, 6, 0] * 2,
        wall,
        loud,
        "R..L..R. ..L...R. ..L...L. ..R.....",
        "R.LR.RL.",
        "RRL.RRL. RRL.RLLL",
    )
    bridge = Section(
        [3, 5, 0, 6] * 2, solo, loud, "L.R. L.L. R.R. L.R.", "RLRL R.LLR.L.", "RLRLRRL. R.L.LLRR"
    )
    sections = [Section([0, 0], riff, kit), verse, chorus, verse, chorus, bridge, chorus]
    return Song(
        "threshold", "Threshold", 132, 4, MINOR, [*sections, ending((BASS, 2), (OVERDRIVE, 3))]
    )


if __name__ == "__main__":
    calibration = training, stepping_stones, tide_pool, night_train
    for compose in (
        *calibration,
        spark,
        first_steps,
        still_hands,
        slow_wave,
        lantern_waltz,
        mu_groove,
        threshold,
    ):
        write(compose(), Path(__file__).parent.parent / "songs")
