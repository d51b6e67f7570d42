"""Measure speed beside its peers, on a simulated 73-channel, 2048 Hz stream.

    python scripts/benchmark_speed.py [ROW...]

The default is all rows. Needs the `dev` extra and a machine that is otherwise idle. `demo`, `game`
and `learn` use a window if there is one.
"""

import argparse
import compileall
import contextlib
import itertools
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np
import psutil

import brainsonfire
from brainsonfire._base import now
from brainsonfire.config import load_defaults
from brainsonfire.eeg.lsl import LOOPBACK_CONFIG
from brainsonfire.events import InputKind
from brainsonfire.protocol import GameServer

BOF = [sys.executable, "-m", "brainsonfire"]
RECIPES = ("paper", "tuned")
STREAM = f"benchmark-{os.getpid()}"
SETTINGS = load_defaults().changed("eeg", stream=STREAM)
SONG = "paper/block-01/eeg.vhdr"
MNE_RESAMPLING = """
import glob, mne
for path in glob.glob("paper/block-*/eeg.vhdr"):
    mne.io.read_raw(path, preload=True, verbose="error").resample(32, verbose="error")
"""
MNE_LSL_READING = f"""
import time
from mne_lsl.stream import StreamLSL
stream = StreamLSL(2, name="{STREAM}").connect(acquisition_delay=None, timeout=10)
stream.filter(0.1, 11, picks="eeg")
while True:
    time.sleep(1 / 32 - time.time() % (1 / 32))
    stream.acquire()
    stream.get_data(0.75, picks="eeg")
"""


@contextlib.contextmanager
def running(*command: str, output: int = subprocess.DEVNULL) -> Iterator[psutil.Popen]:
    with psutil.Popen(command, stdout=output, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                process.kill()


def timed(*command: str) -> tuple[float, float]:
    """Seconds, and peak memory in MB."""
    start, peak = now(), 0
    with running(*command) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.005)
        if process.returncode:
            raise SystemExit(f"failed: {' '.join(command)}")
    return now() - start, peak / 2**20


@contextlib.contextmanager
def decoding(recipe: str) -> Iterator[tuple[psutil.Popen, GameServer]]:
    # The drumming recipes each have a session of their name. Imagery needs none.
    options = "--session" if recipe in RECIPES else "--recipe", recipe, "--stream", STREAM
    with (
        contextlib.closing(GameServer("127.0.0.1", 0, "")) as game,
        running(*BOF, "decode", *options, "--connect", f"127.0.0.1:{game.port}") as decoder,
    ):
        yield decoder, game


def start() -> None:
    peer = sys.executable, "-c", "import sklearn.linear_model"
    ours, theirs = map(
        median, zip(*((timed(*BOF, "--help")[0], timed(*peer)[0]) for _ in range(5)))
    )
    print(f"bof --help: {ours:.2f} s, {ours / theirs:.2f}x scikit-learn's import")


def train() -> None:
    commands = [(sys.executable, "-c", MNE_RESAMPLING)]
    commands += [(*BOF, "train", "--session", recipe, "--recipe", recipe) for recipe in RECIPES]
    (theirs, _), *others = np.median([[timed(*c) for c in commands] for _ in range(3)], axis=0)
    for recipe, (ours, megabytes) in zip(RECIPES, others):
        print(
            f"train {recipe}: {ours:.1f} s, {megabytes:.0f} MB, {ours / theirs:.2f}x MNE's "
            f"{theirs:.1f} s"
        )


def file() -> None:
    for recipe in RECIPES:
        command = *BOF, "decode", "--session", recipe, "--file", SONG
        with running(*command, output=subprocess.PIPE) as decoder:
            lines = [(now(), line) for line in decoder.stdout]
        seconds = json.loads(lines[-1][1])["time"]
        print(f"decode --file {recipe}: {seconds / (lines[-1][0] - lines[0][0]):.0f}x real time")


def cpu() -> None:
    with contextlib.ExitStack() as stack:
        stack.enter_context(running(*BOF, "simulate", "--name", STREAM))
        recipes = *RECIPES, "imagery"
        processes = [stack.enter_context(decoding(recipe))[0] for recipe in recipes]
        processes.append(stack.enter_context(running(sys.executable, "-c", MNE_LSL_READING)))
        time.sleep(10)
        before = np.array([sum(process.cpu_times()[:2]) for process in processes])
        time.sleep(20)
        shares = ([sum(process.cpu_times()[:2]) for process in processes] - before) / 20
    for recipe, share in zip(recipes, shares):
        print(
            f"cpu {recipe}: {share:.1%} of a core, {share / shares[-1]:.2f}x mne-lsl's "
            f"{shares[-1]:.1%}"
        )


def latency() -> None:
    """Every frame's message takes the same path as a hit's, so all of them are timed."""
    from brainsonfire.eeg.lsl import EegOutlet
    from brainsonfire.sessions import Session

    song = Session("paper").recordings()[0]
    chunks = np.split(song.read(0, 27 * 2600), 2600)
    for recipe in RECIPES:
        outlet, pushed, messages = EegOutlet(STREAM, 2048, song.channels, SETTINGS.eeg), [], []
        with decoding(recipe) as (_, game):
            while not outlet.has_listener():
                time.sleep(0.01)
            first = now()
            for number, chunk in enumerate(chunks, 1):
                time.sleep(max(0, first + number * 27 / 2048 - now()))
                pushed.append(now())
                outlet.push(chunk, first + (number * 27 - 1) / 2048)
                messages += game.receive()
        del outlet
        delays = [
            1000 * (arrival - pushed[round((message["time"] - first) * 2048) // 27])
            for arrival, message in messages[64:]
            if message["event"] == "none" and "time" in message
        ]
        print(
            f"push to receipt {recipe}: {median(delays):.1f} ms median, "
            f"{np.percentile(delays, 99):.1f} ms at 99%"
        )


def demo() -> None:
    from brainsonfire.charts import shipped_song

    def once() -> float:
        began = now()
        with psutil.Popen([*BOF, "demo"], stderr=subprocess.PIPE) as process:
            next(line for line in process.stderr if line.startswith(b"Playing"))
            took = now() - began
            process.terminate()
        return took

    counting, song = median(once() for _ in range(3)), shipped_song("spark")
    due = counting + 3 + song.notes[0].time
    print(
        f"bof demo: the song starts after {counting:.1f} s; its first note is on the highway after "
        f"{due - SETTINGS.game.scroll_seconds:.1f} s, and due after {due:.1f} s"
    )


def silent(_: str) -> None:
    pass


def learn() -> None:
    """Recorded play with the model learning, song after song, in real time."""
    from brainsonfire.charts import shipped_song
    from brainsonfire.flows.players import Game, Player, open_player

    timed(*BOF, "simulate", "--session", "learning", "--protocol", "quick")
    timed(*BOF, "train", "--session", "learning")
    folder = Path("learning")
    player = Player(
        input=InputKind.EEG, simulated=True, session=folder, record=folder, settings=SETTINGS
    )
    with open_player(player, silent) as opened, Game(SETTINGS, False, silent) as app:
        began = now()
        for number in itertools.count(1):
            chart = shipped_song("night-train").reshuffled(number)
            app.play_once([opened], [chart], keep_replay=False)
            ended = now()
            opened.wait_for_learning()
            own = psutil.Process()
            megabytes = [p.memory_info().rss // 2**20 for p in (own, *own.children()[:1])]
            print(
                f"song {number}, minute {(now() - began) / 60:.0f}: "
                f"game and decoder {megabytes} MB, "
                f"delay {1000 * app.last.decoders[0].measured.delay:.0f} ms, "
                f"fit {now() - ended:.1f} s",
                flush=True,
            )
            if now() - began > 60 * GIVEN.minutes:
                return


def game() -> None:
    from brainsonfire.charts import load_chart, shipped_song
    from brainsonfire.events import Hit
    from brainsonfire.flows.live import EegInput, SimulatedDrummer
    from brainsonfire.flows.players import Game, OpenPlayer, Player
    from brainsonfire.inputs import Listener, ScriptedInput
    from brainsonfire.ui import Window

    starts, flips, polls, received, strikes = [], [], [], [], []

    class Drummer(SimulatedDrummer):
        def song_started(self, cue: object) -> None:
            super().song_started(cue)
            strikes.extend(self._strikes)

        def hit_played(self, hit: Hit) -> None:
            received.append((now(), hit.lane))

    def stamping(owner: object, name: str, stamps: list[float]) -> None:
        call = getattr(owner, name)
        setattr(owner, name, lambda *given: (call(*given), stamps.append(now()))[0])

    stamping(Window, "next_frame", starts)
    stamping(Window, "poll", polls)
    stamping(Window, "show_frame", flips)

    computer = OpenPlayer(Player(input=InputKind.AUTO, settings=SETTINGS), ScriptedInput(()))

    def by_eeg(song: str, *others: OpenPlayer) -> None:
        options = ["--session", "tuned", "--stream", STREAM]

        class Unrecorded(OpenPlayer):
            def _listeners(self, task: object) -> list[Listener]:
                return [drummer]

        with (
            contextlib.closing(Drummer(SETTINGS.eeg)) as drummer,
            contextlib.closing(EegInput(SETTINGS.socket, options)) as decoder,
            Game(SETTINGS, False, silent, simulated=True) as app,
        ):
            players = [Unrecorded(Player(input=InputKind.EEG, settings=SETTINGS), decoder), *others]
            app.play_once(players, [shipped_song(song)] * len(players), keep_replay=False)

    by_eeg("threshold")
    seen = [(flips[np.searchsorted(flips[:-1], time)], lane) for time, lane in received]
    delays = [
        t - s.time
        for s in strikes
        for t, lane in seen
        if lane == s.lane and -0.05 < t - s.time < 0.35
    ]
    print(f"movement to screen: {1000 * median(delays):.0f} ms median, of {len(delays)} hits")

    def report_frames(what: str, since: float) -> None:
        ends = np.searchsorted(flips, begun := [start for start in starts[:-1] if start > since])
        frames = 1000 * (np.array(flips)[ends] - begun)
        gaps = np.diff([poll for poll in polls if poll > since])
        worst = np.percentile(np.repeat(gaps, np.ceil(gaps * 10_000).astype(int)), 99) / 2
        print(f"frame, {what}: {median(frames):.1f} ms, {np.percentile(frames, 99):.1f} ms at 99%")
        print(f"key stamps, {what}: within {1000 * worst:.1f} ms for 99% of the time")

    report_frames("with simulator and decoder", strikes[0].time)
    count = len(strikes)
    by_eeg("spark", computer)
    report_frames("the same with two players", strikes[count].time)
    hard = load_chart(shipped_song("threshold").path, "hard")
    hard, since = replace(hard, notes=hard.notes[:90]), now() + 5
    with Game(SETTINGS, False, lambda _: None) as app:
        app.play_once([computer], [hard], keep_replay=False)
    report_frames("the game alone", since)


def scale() -> None:
    once, _ = timed(*BOF, "train", "--session", "tuned")
    Path("long.toml").write_text('[[blocks]]\ncondition = "real"\ncount = 60\n')
    timed(*BOF, "simulate", "--session", "long", "--protocol", "long.toml")
    seconds, megabytes = timed(*BOF, "train", "--session", "long")
    print(
        f"train on 60 songs: {seconds:.0f} s, {seconds / once:.1f}x six songs, {megabytes:.0f} MB"
    )


def refit() -> None:
    """The fit between two songs at its largest, when more has been played than it keeps."""
    Path("played.toml").write_text('[[blocks]]\ncondition = "real"\ncount = 20\n')
    timed(*BOF, "simulate", "--session", "played", "--protocol", "played.toml")
    seconds, megabytes = timed(*BOF, "learn", "played", "tuned/model.npz", "tuned", "new.npz")
    print(f"the fit between songs, after 20 of them: {seconds:.1f} s, {megabytes:.0f} MB")


def hour() -> None:
    """Read from standard output: the game's socket would take this for a flood."""
    speed, readings = 30, []
    command = *BOF, "decode", "--session", "tuned", "--stream", STREAM
    with (
        running(*BOF, "stream", SONG, "--loop", "--speed", str(speed), "--name", STREAM),
        running(*command, output=subprocess.PIPE) as decoder,
    ):
        for number, line in zip(range(32 * 3600), decoder.stdout):
            if number % 32 == 0 and "time" in (message := json.loads(line)):
                lag = 1000 * (now() - message["time"])
                readings.append((decoder.memory_info().rss / 2**20, lag))
    for name, part in ("first", readings[:300]), ("last", readings[-300:]):
        megabytes, lag = np.median(part, axis=0)
        print(f"an hour at {speed}x, {name} five minutes: {megabytes:.0f} MB, {lag:.0f} ms behind")


if __name__ == "__main__":
    everything = start, train, file, cpu, latency, demo, game, scale, refit, hour, learn
    rows = {row.__name__: row for row in everything}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(rows))
    parser.add_argument("--minutes", type=float, default=60, help="of play, for `learn`")
    GIVEN = parser.parse_args()
    if unknown := set(GIVEN.rows) - set(rows):
        parser.error(f"there is no row {', '.join(unknown)}")
    chosen = [rows[name] for name in GIVEN.rows or rows]
    compileall.compile_dir(brainsonfire.__path__[0], quiet=2)  # as an install does, and the peers'
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        Path("lsl.cfg").write_text(LOOPBACK_CONFIG)
        os.environ |= {"LSLAPICFG": f"{scratch}/lsl.cfg", "BOF_HOME": scratch}
        timed(*BOF, "simulate", "--session", "paper", "--protocol", "default")
        shutil.copytree("paper", "tuned", copy_function=os.link)
        for recipe in RECIPES if train not in chosen else ():
            timed(*BOF, "train", "--session", recipe, "--recipe", recipe)
        for row in sorted(chosen, key=lambda row: row is not train):  # it makes the models
            row()
            sys.stdout.flush()
