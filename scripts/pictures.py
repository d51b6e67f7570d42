"""Make the manual's pictures again, from the game itself. Takes ten minutes.

All show simulated EEG except `imagery`, which fetches a run from PhysioNet unless MNE has it.
The report's pictures need Chromium or Chrome. `method_picture.py` draws the method's figure.
"""

import argparse
import math
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager, suppress
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pygame
from matplotlib.figure import Figure

from brainsonfire._base import now, quietly
from brainsonfire.analysis.report import draw_head
from brainsonfire.config import load_defaults, load_settings
from brainsonfire.eeg import BIOSEMI_CAPS, flat_positions
from brainsonfire.eeg.lsl import Chunk, LslSource
from brainsonfire.events import InputKind, Lane
from brainsonfire.flows import calibration, offline, play, rig
from brainsonfire.flows.players import Game, PhysionetRun, Player
from brainsonfire.simulation import SimulatedPerson
from brainsonfire.ui import Window, WindowClosedError
from brainsonfire.ui.drawing import Canvas, LongNoteView, art

DOCS = Path(__file__).resolve().parents[1] / "docs"
SETTINGS = load_defaults()
DRUMMER = Player(input=InputKind.EEG, simulated=True, settings=SETTINGS)
MID_SONG_SECONDS = 11  # the picture is of the first flame after this
FLAME_STEP = 4  # when it is tallest
MID_NOTE_SECONDS = 100  # the picture is of the first long note after this that is being won
MID_NOTE_PULL = 0.6  # how full that note is by then
MONITORED_SECONDS = 21  # late in the song, when the average has taken shape
SETTLING_SECONDS = 6  # for a screen's traces to fill, and its figures to be worked out


@contextmanager
def photographing(last: str, mid_song: str = "") -> Iterator[Callable[[str], None]]:
    """Saves the last frame, and one from the song. Gives the `say` that tells when that starts."""
    show_frame, flame = Window.show_frame, art.flame
    frames, due, burning = {}, math.inf, 0

    def count_flame(canvas: Canvas, lane: Lane, step: int, size: float = 1.0) -> pygame.Surface:
        nonlocal burning
        burning += step == FLAME_STEP
        return flame(canvas, lane, step, size)

    def keep(window: Window) -> None:
        nonlocal burning
        show_frame(window)
        frames[last] = window.canvas.surface.copy()
        if burning and now() > due:
            frames.setdefault(mid_song, frames[last])
        burning = 0

    def say(words: str) -> None:
        nonlocal due
        if words.startswith("Playing"):
            due = now() + MID_SONG_SECONDS

    Window.show_frame, art.flame = keep, count_flame
    yield say
    Window.show_frame, art.flame = show_frame, flame
    for name in filter(None, frames):
        pygame.image.save(frames[name], DOCS / f"{name}.png")


def photograph_screen(name: str, run: Callable[[Game], object], enters: int = 0) -> None:
    """Runs a flow as if someone sat there, presses Enter so often, and saves what then shows."""
    show_frame, due = Window.show_frame, math.inf

    def keep(window: Window) -> None:
        nonlocal due, enters
        show_frame(window)
        due = min(due, now() + SETTLING_SECONDS)
        if now() < due:
            return
        if not enters:
            pygame.image.save(window.canvas.surface, DOCS / f"{name}.png")
            raise WindowClosedError
        pygame.event.post(pygame.Event(pygame.KEYDOWN, key=pygame.K_RETURN, mod=0, unicode=""))
        due, enters = math.inf, enters - 1

    Window.show_frame = keep
    with suppress(WindowClosedError), Game(SETTINGS, True, silently, name != "menu") as game:
        game.window.visible = True
        run(game)
    Window.show_frame = show_frame


def photograph_page(name: str, page: Path) -> None:
    if not (browser := next(filter(shutil.which, ("chromium", "google-chrome")), None)):
        raise SystemExit("The report's pictures need Chromium or Chrome.")
    flags = ["--headless", "--hide-scrollbars", "--window-size=1040,1100"]
    flags += ["--disable-background-networking", "--disable-component-update", "--no-first-run"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # else it refuses to start
        flags.append("--no-sandbox")
    command = [browser, *flags, f"--screenshot={DOCS / name}.png", page.resolve().as_uri()]
    subprocess.run(command, check=True, capture_output=True)


def silently(_: str) -> None:
    pass


def menu() -> None:
    def run(game: Game) -> None:
        with play.Lobby(game, play.ChartRules()) as lobby:
            lobby.run_menu()

    photograph_screen("menu", run)


def demo() -> None:
    with photographing("results", "demo") as say:
        play.run_demo(DRUMMER, None, True, say)


def duel() -> None:
    with photographing("", "duel") as say:
        computer = Player(input=InputKind.AUTO, is_second=True, settings=SETTINGS)
        play.run_demo(DRUMMER, computer, True, say)


def imagery() -> None:
    draw, show_frame, is_due = LongNoteView.draw, Window.show_frame, False

    def watch(view: LongNoteView, canvas: Canvas, time: float, *rest: Any) -> None:
        nonlocal is_due
        draw(view, canvas, time, *rest)
        judge = view._judge
        if time > MID_NOTE_SECONDS and (index := judge.note_at(time)) is not None:
            is_due = judge.is_held(time) and judge.pull(index, time) > MID_NOTE_PULL

    def keep(window: Window) -> None:
        show_frame(window)
        if is_due:
            pygame.image.save(window.canvas.surface, DOCS / "imagery.png")
            raise WindowClosedError

    run = PhysionetRun.of_person(None).fetch(print)
    with patch.object(LongNoteView, "draw", watch), patch.object(Window, "show_frame", keep):
        play.run_recorded_demo(run, {}, None, SETTINGS, True, silently)


def calibrating(folder: str) -> Callable[[Game], object]:
    volunteer = calibration.new_volunteer(SETTINGS, session=Path(folder), simulated=True)
    return lambda game: calibration.calibrate(game, volunteer, calibration.Plan("quick"))


def tutorial() -> None:
    with Game(SETTINGS, True, silently, simulated=True) as game:
        calibrating("data/s1")(game)
    photograph_screen("verdict", calibrating("data/s1"))  # all that is left of a finished session
    page = offline.report_sessions([Path("data/s1")], None, None, None, SETTINGS, quietly).page
    photograph_page("first-report", page)


def check() -> None:
    photograph_screen("signal-check", calibrating("check"))
    photograph_screen("instructions", calibrating("instructions"), enters=1)


def report() -> None:
    steps = (f'[[blocks]]\ncondition = "{name}"\n' for name in ("real", "air", "observe"))
    Path("short.toml").write_text(
        "".join(f'{step}song = "spark"\ninput = "eeg"\nlearn = false\n' for step in steps)
    )
    offline.simulate_session(Path("s1"), "quick", SimulatedPerson(), 256, SETTINGS, quietly)
    volunteer = calibration.new_volunteer(SETTINGS, session=Path("s1"), simulated=True)
    play.calibrate_and_play(volunteer, calibration.Plan("short.toml"), True, silently)
    page = offline.report_sessions([Path("s1")], None, None, None, SETTINGS, quietly).page
    photograph_page("report", page)


def monitor() -> None:
    """The operator's window beside the demo, with one electrode spoilt on its way in."""
    pull, show_frame, due = LslSource.pull, Window.show_frame, math.inf
    open_window, rng = Window.__init__, np.random.default_rng(0)

    def spoil(source: LslSource, **options: Any) -> Chunk | None:
        if (chunk := pull(source, **options)) and now() > due - SETTLING_SECONDS:
            column = [channel.name for channel in source.channels].index("FC1")
            chunk.samples[:, column] += rng.normal(0, 400, len(chunk.samples))
        return chunk

    def as_if_visible(window: Window, *arguments: Any, **options: Any) -> None:
        open_window(window, *arguments, **options)
        window.visible = True

    def keep(window: Window) -> None:
        show_frame(window)
        if now() > due:
            pygame.image.save(window.canvas.surface, DOCS / "monitor.png")
            raise WindowClosedError

    command = [sys.executable, "-m", "brainsonfire", "demo", "--headless"]
    with (
        subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as game,
        patch.object(LslSource, "pull", spoil),
        patch.multiple(Window, __init__=as_if_visible, show_frame=keep),
    ):
        assert game.stderr
        next(line for line in game.stderr if line.startswith("Playing"))
        due = now() + MONITORED_SECONDS
        try:
            rig.run_monitor(SETTINGS, silently)
        finally:
            game.terminate()


def wiring() -> None:
    figure = Figure((8, 4.6), layout="constrained")
    for axes, count in zip(figure.subplots(1, 2), (8, 16)):
        wired = list(load_settings(f"openbci-{count}").eeg.rename.values())
        for name, at in flat_positions(BIOSEMI_CAPS[64]).items():
            if name in wired:
                axes.plot(*at, "o", ms=21, color="#6b3fb8")
                label = f"{name}\n{wired.index(name) + 1}"
                axes.text(
                    *at, label, ha="center", va="center", size=6.5, color="white", weight="bold"
                )
            else:
                axes.plot(*at, ".", color="#ccc")
        draw_head(axes, 1.32)
        axes.set_title(f"openbci-{count}: place and channel")
    figure.savefig(DOCS / "wiring.png", dpi=130)


if __name__ == "__main__":
    in_order = tutorial, check, menu, demo, duel, imagery, report, monitor, wiring
    makers = {maker.__name__: maker for maker in in_order}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=makers)
    only = parser.parse_args().only
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        os.environ["BOF_HOME"] = scratch
        for name in [only] if only else makers:
            makers[name]()
