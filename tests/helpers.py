"""What the tests share: running `bof`, and making songs and recordings."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import mido
import numpy as np
import psutil
import pytest
import warm_start

from brainsonfire.charts import shipped_song
from brainsonfire.config import load_defaults
from brainsonfire.eeg import BIOSEMI_CAPS, Recording, names
from brainsonfire.events import Hit
from brainsonfire.sessions import writing
from brainsonfire.simulation import SimulatedPerson, add_simulated_block, simulate_song

ROOT = Path(__file__).parent.parent
BOF = [sys.executable, "-m", "brainsonfire"]
# Quick to fit, and enough for a strong player's model that is held to the brain.
SMALL_CAP = "Fp1 Fp2 F7 Fz F8 FC3 FC4 T7 C3 Cz C4 T8 CP3 CP4 O1 O2".split()  # noqa: SIM905
PATIENCE_SECONDS = 90  # only a failing test waits this long, so it allows for a very busy machine


def bof(*arguments, status=0, timeout=200, **options):
    words = list(map(str, arguments))
    if warm_start.is_possible() and not options:
        done = warm_start.run(words, timeout)
    else:
        done = subprocess.run(
            [*BOF, *words], capture_output=True, encoding="utf-8", timeout=timeout, **options
        )
    assert done.returncode == status, done.stderr
    return done


def bof_json(*arguments):
    return json.loads(bof(*arguments, "--json").stdout)


def refusal(*arguments):
    """The message of a command that must fail as a user's mistake."""
    message = bof(*arguments, status=2).stderr.rpartition("Error: ")[2]
    assert 1 <= len(message.splitlines()) <= 2
    return message


def wait_for(condition, seconds=PATIENCE_SECONDS, pause=0.01):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause)
    return result


def read_until(pipe, words):
    said = ""
    while words not in said:
        line = pipe.readline()
        assert line, f"it ended without saying '{words}': {said}"
        said += line
    return line


def python_of(process):
    """The Python behind a process. In a virtual environment, Windows starts it by a launcher."""
    process = psutil.Process(process.pid)
    has_launcher = sys.platform == "win32" and sys.prefix != sys.base_prefix
    return wait_for(process.children)[0] if has_launcher else process


def child_of(process, command):
    """The child process that runs this command of `bof`, once there is one."""
    parent = python_of(process)

    def running():
        # Libraries start short-lived children of their own, and on Windows the command line of
        # a child that is just starting or ending cannot be read.
        with suppress(psutil.Error, OSError):
            return [child for child in parent.children() if command in child.cmdline()]

    (child,) = wait_for(running)
    return child


def result_of(process):
    """Wait for a command that was started with --json, and return what it printed."""
    output, said = process.communicate(timeout=PATIENCE_SECONDS)
    assert process.returncode == 0, said
    return json.loads(output)


def press_return_until_it_ends(process):
    def has_ended():
        subprocess.run(["xdotool", "key", "Return"], check=True)
        return process.poll() is not None

    wait_for(has_ended, pause=0.3)


def whole_lines(path):
    """Of a file that another process is writing, whose last line may be unfinished."""
    return Path(path).read_text("utf-8").rpartition("\n")[0]


def logged(block, kind):
    events = map(json.loads, whole_lines(Path(block) / "events.jsonl").splitlines())
    return [event for event in events if event["kind"] == kind]


def need(*tools):
    for tool in tools:
        if not (shutil.which(tool) or Path(tool).exists()):
            fail_or_skip = pytest.fail if os.environ.get("BOF_TESTS_NEED_TOOLS") else pytest.skip
            fail_or_skip(f"{tool} is not installed")


def public_data(name):
    path = Path(os.environ.get("BOF_TEST_DATA", ROOT.parent / "shared" / "data")) / name
    if not path.exists():
        pytest.skip(f"the public data set '{name}' is not at hand; see BOF_TEST_DATA")
    return path


def write_midi(path, tracks, channel=0, extra=()):
    """`tracks` maps names to (seconds, pitch) pairs; a tick is a millisecond."""
    midi = mido.MidiFile(ticks_per_beat=500)
    midi.add_track().extend(extra)
    for name, notes in tracks.items():
        track, before = midi.add_track(name), 0
        for seconds, pitch in sorted(notes):
            tick = round(seconds * 1000)
            track.append(mido.Message("note_on", channel=channel, note=pitch, time=tick - before))
            track.append(mido.Message("note_on", channel=channel, note=pitch, velocity=0))
            before = tick
    path.parent.mkdir(parents=True, exist_ok=True)
    midi.save(path)
    return path


def write_song(folder, hands="LRLR", gap=0.7, first=0.3):
    notes = [(first + gap * index, 61 + (hand == "R")) for index, hand in enumerate(hands)]
    write_midi(folder / "notes.mid", {"PART DRUMS": notes})
    return folder


def simulated(
    take, condition="real", strength="strong", sfreq=256, notes=70, song="training", **player
):
    """A simulated song. Its samples are the caller's own to change."""
    recording = _simulated(take, condition, SimulatedPerson(strength, **player), sfreq, notes, song)
    return on_cap(recording, BIOSEMI_CAPS[64])


@lru_cache(maxsize=12)  # of about 10 MB each
def _simulated(take, condition, person, sfreq, notes, song):
    chart = shipped_song(song).reshuffled(take)
    return simulate_song([Hit(*n) for n in chart.notes[:notes]], condition, person, take, sfreq)


def on_cap(recording, cap=BIOSEMI_CAPS[32]):
    """A copy with only these electrodes, and all that is not EEG. Half a cap fits twice as fast."""
    kept = [n for n, c in enumerate(recording.channels) if c.role != "eeg" or c.name in cap]
    samples = recording.read(0, recording.n_samples).take(kept, axis=1)
    copy = Recording.of_array(samples, recording.sfreq, [recording.channels[n] for n in kept])
    return replace(copy, movements=recording.movements)


def write_session(folder, recordings):
    """A session of these simulated songs of real drumming."""
    with writing(Path(folder), load_defaults()) as session:
        for recording in recordings:
            add_simulated_block(session, "real", recording, recording.movements)


def as_raw(recording, annotated=True):
    import mne

    kinds = {"eeg": "eeg", "eog": "eog", "trigger": "stim"}
    types = [kinds.get(channel.role, "emg") for channel in recording.channels]
    info = mne.create_info([c.name for c in recording.channels], recording.sfreq, types)
    volts = np.where(np.array(types) == "stim", 1, 1e-6)
    raw = mne.io.RawArray((recording.read(0, recording.n_samples) * volts).T, info, verbose="error")
    if annotated and recording.movements:
        times, lanes, durations, _ = zip(*recording.movements)
        raw.set_annotations(mne.Annotations(times, durations, list(map(str, lanes))))
    eeg = names(recording.channels, "eeg")
    assert raw.ch_names[1 : 1 + len(eeg)] == eeg
    return raw


def events_in(output):
    return [m for m in map(json.loads, output.splitlines()) if m["event"] != "none"]
