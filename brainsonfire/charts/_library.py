"""Songs on disk: finding them, and putting chart, song.ini and sound together."""

import os
import re
from pathlib import Path

from brainsonfire._base import decode_text, limits, read_bytes, read_text, shipped
from brainsonfire.charts import _ini
from brainsonfire.charts._chart import DIFFICULTIES, Beat, Chart, Note
from brainsonfire.charts._dotchart import read_dotchart
from brainsonfire.charts._fold import ChartFile, Gem, fold
from brainsonfire.charts._midi import read_midi
from brainsonfire.errors import BofError

_CHART_NAMES = ("notes.mid", "notes.chart")
_CHART_SUFFIXES = (".mid", ".midi", ".chart")
_STEM = re.compile(
    r"(song|guitar|rhythm|bass|keys|vocals(_[12])?|drums(_[1-4])?)\.(ogg|opus|mp3|wav|flac)"
)


def find_songs(root: Path) -> list[Path]:
    """The song folders and loose chart files at or below `root`."""
    if not root.is_dir():
        return [root]
    found, seen = [], set()
    for folder, subfolders, names in os.walk(root, followlinks=True):
        if (real := Path(folder).resolve()) in seen:
            subfolders.clear()
            continue
        seen.add(real)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        charts = sorted(n for n in names if n.lower().endswith(_CHART_SUFFIXES) and n[0] != ".")
        lowered = {name.lower() for name in names}
        if lowered.intersection(_CHART_NAMES) or ("song.ini" in lowered and not charts):
            found.append(Path(folder))
        else:
            found += [Path(folder, name) for name in charts]
    return found


def short_name(path: Path) -> str:
    """What a song is called on the command line."""
    return path.name if path.is_dir() else path.stem


def locate_song(song: str | Path, folders: list[str]) -> Path:
    """A path as it is, or the name of a song that is shipped or in one of `folders`."""
    if Path(song).exists():
        return Path(song)
    wanted = re.sub(r"\W|_", "", Path(song).name.lower())
    for path in library(folders):
        if re.sub(r"\W|_", "", short_name(path).lower()) == wanted:
            return path
    raise BofError(f"There is no song '{song}'. `bof songs` lists them; a path works too.")


def library(folders: list[str]) -> list[Path]:
    roots = [shipped("songs"), *(Path(folder).expanduser() for folder in folders)]
    return [song for root in roots for song in find_songs(root)]


def load_chart(path: str | Path, difficulty: str | None = None) -> Chart:
    """Read a song folder or a chart file, by default at the easiest difficulty that it has."""
    try:
        return _load(Path(path), difficulty)
    except (BofError, OSError) as error:
        raise BofError(f"Cannot play {path}: {str(error).rstrip('.')}.") from error


def _load(path: Path, difficulty: str | None) -> Chart:
    if not path.exists():
        raise BofError("there is no such file or folder")
    folder = path if path.is_dir() else path.parent
    beside = {file.name.lower(): file for file in sorted(folder.iterdir())}
    is_song = path.is_dir() or path.name.lower() in _CHART_NAMES or "song.ini" in beside
    file = _chart_file(beside) if path.is_dir() else path
    content = read_bytes(file, limits.CHART_BYTES)
    if file.suffix.lower() == ".chart":
        chart_file = read_dotchart(decode_text(content))
    else:
        chart_file = read_midi(content, in_song_folder=is_song)
    details, delay = chart_file.details, chart_file.delay_seconds
    if "song.ini" in beside:
        details = details | _ini.song_details(_ini.sections(read_text(beside["song.ini"])))
        delay = _ini.number(details, "delay", 0) / 1000 or delay  # both state the same thing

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
        if (is_song and _STEM.fullmatch(name)) or name in streams
    }
    return Chart(
        name=details.get("name", folder.resolve().name if is_song else file.stem),
        artist=details.get("artist", ""),
        difficulty=difficulty,
        difficulties=present,
        notes=notes,
        calls=_notes(chart_file.calls, chart_file, delay),
        beats=tuple(
            Beat(beat.time + delay, beat.starts_bar)
            for beat in chart_file.tempo.beats(notes[-1].time - delay + 4)
        ),
        tones=tuple(tone._replace(time=tone.time + delay) for tone in chart_file.tones),
        stems=tuple(stems.values()),
        path=path.resolve(),
        merged=len(gems) - len(notes),
    )


def _chart_file(beside: dict[str, Path]) -> Path:
    charts = [beside[name] for name in _CHART_NAMES if name in beside][:1]
    charts = charts or [file for name, file in beside.items() if name.endswith(_CHART_SUFFIXES)]
    if len(charts) != 1:
        raise BofError("the folder has no notes.mid or notes.chart")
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
