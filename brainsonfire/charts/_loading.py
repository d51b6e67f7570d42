"""One song: putting its chart, song.ini and sound together."""

import re
from contextlib import suppress
from pathlib import Path

from brainsonfire._base import decode_text, encoding_remarks, limits, shipped
from brainsonfire.charts import _ini
from brainsonfire.charts._chart import DIFFICULTIES, Beat, Chart, Note, Section
from brainsonfire.charts._dotchart import read_dotchart
from brainsonfire.charts._fold import ChartFile, Gem, fold
from brainsonfire.charts._foreign import SOUND_SUFFIXES, is_foreign, offer_to_chart, why_unplayable
from brainsonfire.charts._midi import read_midi
from brainsonfire.charts._packed import PACKED_SUFFIXES, archive_of, packed_folders, read_song_file
from brainsonfire.errors import BofError

CHART_NAMES = ("notes.mid", "notes.chart")
CHART_SUFFIXES = (".mid", ".midi", ".chart")
OTHER_ARCHIVES = (".rar", ".7z", ".tar", ".gz", ".con", "_rb3con")
STEM = re.compile(
    r"(song|guitar|rhythm|bass|keys|vocals(_explicit)?(_[12])?|drums(_[1-4])?)\.(ogg|opus|mp3|wav|flac)"
)
# The last four cannot be charted, but charting says so and what to do.
_AUDIO_SUFFIXES = (*SOUND_SUFFIXES, ".oga", ".m4a", ".aac", ".wma", ".aiff")
_PREVIEW = re.compile(r"preview\.(ogg|opus|mp3|wav|flac)")
# A preview and the crowd's singing are no part of the music, and nor are hidden files.
_OTHER_SOUND = re.compile(r"(?!preview|crowd|\.).+\.(ogg|opus|mp3|wav|flac)")


def load_chart(path: str | Path, difficulty: str | None = None) -> Chart:
    """Read a song folder or a chart file, by default at the easiest difficulty that it has."""
    try:
        return _load(Path(path), difficulty)
    except (BofError, OSError) as error:
        raise BofError(f"Cannot play {path}: {str(error).rstrip('.')}.") from error


def files_of_song(path: Path) -> tuple[Path, dict[str, Path]]:
    """The folder that a song or a chart file is in, and its files by their names in lower case."""
    archive = archive_of(path)
    nested = archive not in (None, path) and path.suffix.lower() in PACKED_SUFFIXES
    if not path.is_dir() and (nested or path.name.lower().endswith(OTHER_ARCHIVES)):
        raise BofError("only .zip and .sng are read in place, and not inside another; unpack it")
    if not archive:
        if not path.exists():
            raise BofError("there is no such file or folder")
        folder = path if path.is_dir() else path.parent
        return folder, {file.name.lower(): file for file in sorted(folder.iterdir())}
    is_chart = path.suffix.lower() in CHART_SUFFIXES
    folders = packed_folders(path.parent if is_chart else path)
    songs = [
        f for f, names in folders.items() if any(n.lower().endswith(CHART_SUFFIXES) for n in names)
    ]
    if is_chart:
        folder = path.parent
    elif path in songs or not songs:
        folder = path
    else:
        folder = songs[0]
    if len(songs) > 1 and folder == songs[0] != path and not is_chart:
        raise BofError(f"it holds {len(songs)} songs; name one, as in {songs[0]}")
    return folder, {name.lower(): folder / name for name in folders.get(folder, [])}


def is_audio(path: Path) -> bool:
    """Whether this is a music file, going by its name, and so has to be charted to be played."""
    return path.suffix.lower() in _AUDIO_SUFFIXES and not path.is_dir()


def _load(path: Path, difficulty: str | None) -> Chart:
    if is_audio(path):
        raise BofError(f"it is music without a chart. {offer_to_chart(path)}")
    if is_foreign(path):
        raise BofError(why_unplayable(path))
    folder, beside = files_of_song(path)
    is_file = path.parent == folder and path != folder
    is_song = not is_file or path.name.lower() in CHART_NAMES or "song.ini" in beside
    file = path if is_file else _chart_file(beside)
    content = read_song_file(file, limits.CHART_BYTES)
    remarks = []
    if file.suffix.lower() == ".chart":
        remarks += encoding_remarks(content, str(file))
        chart_file = read_dotchart(decode_text(content))
    else:
        chart_file = read_midi(content, in_song_folder=is_song)
    remarks += [f"{file}: {remark}." for remark in chart_file.remarks]
    details, delay = chart_file.details, chart_file.delay_seconds
    if "song.ini" in beside:
        ini = read_song_file(beside["song.ini"], limits.TEXT_BYTES)
        remarks += encoding_remarks(ini, str(beside["song.ini"]))
        details = details | _ini.song_details(_ini.sections(decode_text(ini)))
        # The delay in song.ini and the chart's offset state the same thing, so only one is used.
        delay = _ini.number(details, "delay", 0) / 1000 or delay

    present = tuple(name for name in DIFFICULTIES if name in chart_file.gems)
    if not present:
        raise BofError("it has no playable notes")
    difficulty = (difficulty or present[0]).lower()
    if difficulty not in present:
        raise BofError(f"it has no '{difficulty}' notes, only {', '.join(present)}")
    gems = chart_file.gems[difficulty]
    notes = _notes(gems, chart_file, delay)
    streams = {value.lower() for key, value in details.items() if key.endswith("stream")}
    stems = {
        file.stem.lower(): file  # one file a stem, where it comes in two formats
        for name, file in beside.items()
        if (is_song and STEM.fullmatch(name)) or name in streams
    }
    # A stem such as `drums` or `vocals` is the mix of its numbered ones.
    for numbered in [name for name in stems if re.fullmatch(r".+_\d", name)]:
        if STEM.fullmatch(stems[numbered].name.lower()):
            stems.pop(numbered[:-2], None)
    unplayed = [
        sound.name
        for name, sound in beside.items()
        if _OTHER_SOUND.fullmatch(name) and not STEM.fullmatch(name) and name not in streams
    ]
    if is_song and unplayed:
        remarks.append(
            f"{folder}: {', '.join(unplayed)} will not be played. Give a sound file a stem's "
            "name, such as song, guitar, bass or keys."
        )
    previews = [sound for name, sound in beside.items() if _PREVIEW.fullmatch(name)]
    named_for = folder.resolve() if is_song else file
    return Chart(
        name=details.get(
            "name", named_for.stem if named_for.is_file() or not is_song else named_for.name
        ),
        artist=details.get("artist", ""),
        difficulty=difficulty,
        difficulties=present,
        notes=notes,
        calls=_notes(chart_file.calls, chart_file, delay),
        beats=tuple(
            Beat(beat.time + delay, beat.starts_bar)
            for beat in chart_file.tempo.beats(notes[-1].time - delay + 4)
        ),
        sections=tuple(
            Section(chart_file.tempo.seconds(tick) + delay, name)
            for tick, name in sorted(chart_file.sections.items())
        ),
        phrases=tuple((start + delay, end + delay) for start, end in chart_file.phrases),
        tones=tuple(tone._replace(time=tone.time + delay) for tone in chart_file.tones),
        stems=tuple(stems.values()),
        preview_file=previews[0] if is_song and previews else None,
        preview_start=_preview_start(details),
        path=path.resolve(),
        merged=len(gems) - len(notes),
        remarks=tuple(remarks),
    )


def _preview_start(details: dict[str, str]) -> float | None:
    """In seconds. song.ini gives milliseconds, and a .chart seconds. 0 and -1 stand for none."""
    for key, unit_seconds in (("preview_start_time", 0.001), ("previewstart", 1.0)):
        with suppress(BofError):  # a mistake here is no reason to refuse the song
            if (start := _ini.number(details, key, 0) * unit_seconds) > 0:
                return start
    return None


def _chart_file(beside: dict[str, Path]) -> Path:
    charts = [beside[name] for name in CHART_NAMES if name in beside][:1]
    charts = charts or [file for name, file in beside.items() if name.endswith(CHART_SUFFIXES)]
    if len(charts) != 1:
        raise BofError("it has no notes.mid or notes.chart")
    return charts[0]


def _notes(gems: list[Gem], chart_file: ChartFile, delay_seconds: float) -> tuple[Note, ...]:
    if len(gems) > limits.CHART_NOTES:
        raise BofError(f"it has {len(gems)} notes, and the limit is {limits.CHART_NOTES}")
    moved = [(round(time + delay_seconds, 6), pad) for time, pad in gems]
    if any(abs(time) > limits.SONG_SECONDS for time, _ in moved):
        raise BofError(f"it lasts longer than the limit of {limits.SONG_SECONDS // 60} minutes")
    return tuple(fold(moved, chart_file.left_drums))


def shipped_song(name: str) -> Chart:
    return load_chart(shipped("songs") / name)
