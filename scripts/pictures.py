"""Make the manual's pictures again, from the game itself and simulated EEG. Takes four minutes.

The report's picture needs Chromium or Chrome.
"""

import argparse
import math
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

import pygame
from matplotlib.figure import Figure

from brainsonfire._base import now, quietly
from brainsonfire.analysis.report import draw_head
from brainsonfire.config import load_defaults, load_settings
from brainsonfire.eeg import BIOSEMI_CAPS, flat_positions
from brainsonfire.events import InputKind, Lane
from brainsonfire.flows import calibration, offline, play
from brainsonfire.flows.players import Game, Player, open_player
from brainsonfire.simulation import SimulatedPerson
from brainsonfire.ui import Window
from brainsonfire.ui.drawing import Canvas, art

DOCS = Path(__file__).resolve().parents[1] / "docs"
SETTINGS = load_defaults()
DRUMMER = Player(input=InputKind.EEG, simulated=True, settings=SETTINGS)
MID_SONG_SECONDS = 15  # the picture is of the first flame after this
FLAME_STEP = 4  # when it is tallest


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


def demo() -> None:
    with photographing("results", "demo") as say:
        play.run_demo(DRUMMER, None, True, say)


def duel() -> None:
    with photographing("", "duel") as say:
        computer = Player(input=InputKind.AUTO, is_second=True, settings=SETTINGS)
        play.run_demo(DRUMMER, computer, True, say)


def check() -> None:
    with (
        photographing("signal-check") as say,
        Game(SETTINGS, True, say, True) as game,
        open_player(calibration.new_volunteer(SETTINGS, simulated=True), say) as volunteer,
    ):
        time.sleep(4)  # for the traces to fill
        calibration.signal_check(game, volunteer.recording.recorder)


def report() -> None:
    if not (browser := next(filter(shutil.which, ("chromium", "google-chrome")), None)):
        raise SystemExit("The report's picture needs Chromium or Chrome.")
    steps = (f'[[blocks]]\ncondition = "{name}"\n' for name in ("real", "air", "observe"))
    Path("short.toml").write_text(
        "".join(f'{step}song = "spark"\ninput = "eeg"\nlearn = false\n' for step in steps)
    )
    offline.simulate_session(Path("s1"), "quick", SimulatedPerson(), 256, SETTINGS, quietly)
    volunteer = calibration.new_volunteer(SETTINGS, session=Path("s1"), simulated=True)
    play.calibrate_and_play(volunteer, calibration.Plan("short.toml"), True, lambda _: None)
    page = offline.report_sessions([Path("s1")], None, None, None, SETTINGS, quietly).page
    flags = "--headless", "--no-sandbox", "--hide-scrollbars", "--window-size=1040,836"
    command = [browser, *flags, f"--screenshot={DOCS / 'report.png'}", page.resolve().as_uri()]
    subprocess.run(command, check=True, capture_output=True)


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
    makers = {maker.__name__: maker for maker in (demo, duel, check, report, wiring)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=makers)
    only = parser.parse_args().only
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        os.environ["BOF_HOME"] = scratch
        for name in [only] if only else makers:
            makers[name]()
