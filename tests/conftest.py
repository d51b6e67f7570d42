import compileall
import gc
import os
import signal
import subprocess
import sys
import uuid
from contextlib import ExitStack, closing
from itertools import islice

import pytest
import warm_start
from filelock import FileLock
from helpers import BOF, ROOT, bof, need, wait_for
from hypothesis import settings as hypothesis_settings

from brainsonfire._base import now
from brainsonfire.charts import shipped_song
from brainsonfire.config import load_defaults
from brainsonfire.events import Hit
from brainsonfire.inputs import MidiClient
from brainsonfire.simulation import SimulatedAmplifier, SimulatedPerson

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None
)
hypothesis_settings.load_profile("seeded")

# Without LSLAPICFG the product's own configuration holds, which keeps LSL on the loopback.
for name in (
    "LSLAPICFG",
    "BOF_CONFIG",
    "BOF_TOKEN",
    "DISPLAY",
    "WAYLAND_DISPLAY",
    "SDL_AUDIODRIVER",
):
    os.environ.pop(name, None)
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["MPLBACKEND"] = "agg"  # read once, when Matplotlib is imported; it opens no window
os.environ["PYTHONIOENCODING"] = "utf-8"  # on Windows, a child's pipes would get the code page
# A job in the background ignores Ctrl-C, and the children that tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_configure():
    """Where Python writes no bytecode, each of hundreds of children would compile it all anew."""
    compileall.compile_dir(ROOT / "brainsonfire", quiet=2)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What is imported here stays to the end, so searching it for garbage only costs seconds."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.hookimpl(tryfirst=True)  # before `-m` selects by marker
def pytest_collection_modifyitems(items):
    """Mark the tests that run in real time, where their fixtures show it."""
    for item in items:
        if {"kit", "display", "start", "stream_name"} & set(item.fixturenames):
            item.add_marker(pytest.mark.realtime)
    items[:] = realtime_first(items, int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", "1")))


def realtime_first(items, workers):
    """xdist gives each worker one stretch of the list. All but one start with their share of the
    tests in real time, which are the longest, so that none is left to run alone at the end. The
    last worker computes while those wait."""
    realtime = [item for item in items if item.get_closest_marker("realtime")]
    others = (item for item in items if not item.get_closest_marker("realtime"))
    ordered, waiting = [], max(1, workers - 1)
    for worker in range(workers):
        length = (len(items) - len(ordered)) // (workers - worker)
        share = realtime[worker::waiting] if worker < waiting else []
        ordered += [*share, *islice(others, max(0, length - len(share)))]
    return [*ordered, *others]


@pytest.fixture(scope="session", autouse=True)
def _never_the_users_own_folder(tmp_path_factory):
    os.environ["BOF_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("BOF_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "home").mkdir()
    return tmp_path / "home"


@pytest.fixture(autouse=True)
def _usual_switch_interval():
    """A window shortens it for good, which would slow the threads of every later training."""
    usual = sys.getswitchinterval()
    yield
    sys.setswitchinterval(usual)


@pytest.fixture
def settings():
    return load_defaults()


@pytest.fixture
def stream_name():
    return f"test-{uuid.uuid4().hex[:8]}"


@pytest.fixture
def start():
    """Start `bof` in the background. It is killed when the test ends."""
    started = []

    def run(*arguments, program=BOF, **options):
        words = list(map(str, arguments))
        if warm_start.is_possible() and program == BOF and not options:
            started.append(warm_start.WarmProcess(words))
        else:
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
            started.append(subprocess.Popen([*program, *words], **(pipes | options)))
        return started[-1]

    yield run
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def amplifier(settings, stream_name):
    """Starts a stream on which a simulated player drums the training song.

    It comes from a thread. A `bof simulate` would take seconds to start, and longer under load.
    """
    with ExitStack() as stack:

        def run(strength="typical"):
            source = SimulatedAmplifier(stream_name, settings.eeg, SimulatedPerson(strength), 256)
            stack.enter_context(closing(source))
            notes, began = shipped_song("training").notes, now()
            source.play([Hit(began + note.time, note.lane) for note in notes], "real")

        yield run


@pytest.fixture
def private_lsl(stream_name, tmp_path):
    """Commands that the test starts see only each other's streams, and nobody else sees theirs."""
    (tmp_path / "lsl_api.cfg").write_text(f"[lab]\nSessionID = {stream_name}\n")


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    """`made_once(name, make)` gives a session's folder that all workers share.

    The first to ask for it calls `make(folder)`. Tests leave it as it is.
    """
    root = tmp_path_factory.getbasetemp()
    root = root.parent if "PYTEST_XDIST_WORKER" in os.environ else root

    def folder_of(name, make):
        folder = root / name / "s1"
        with FileLock(folder.with_suffix(".lock")):
            if not folder.exists():
                make(folder)
        return folder

    return folder_of


@pytest.fixture(scope="session")
def trained(made_once):
    """Two songs of the strong simulated player, with a model."""

    def make(folder):
        player = "--protocol", "quick", "--player", "strong", "--rate", 256
        bof("simulate", "--session", folder, *player)
        bof("train", "--session", folder)

    return made_once("trained", make)


def under_the_pointer():
    command = ["xdotool", "mousemove", "400", "300", "getmouselocation"]
    return subprocess.check_output(command, text=True).split(":")[-1].strip()


@pytest.fixture
def display(monkeypatch):
    need("Xvfb", "xdotool")
    command = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1280x720x24",
        "-nolisten",
        "tcp",
        "-noreset",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        monkeypatch.setenv("DISPLAY", f":{int(server.stdout.readline())}")
        monkeypatch.setenv("SDL_VIDEODRIVER", "x11")
        monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
        empty = under_the_pointer()

        def press(*keys):
            window = wait_for(lambda: (found := under_the_pointer()) != empty and found)
            subprocess.run(["xdotool", "key", *keys], check=True)
            return window

        yield press
        server.terminate()


@pytest.fixture
def kit(monkeypatch, stream_name):
    """Plugs in a drum kit over a JACK server of its own: `kit(name)` gives its output port."""
    need("jackd", "jack_wait")
    for key, value in {
        "JACK_DEFAULT_SERVER": stream_name,
        "JACK_NO_START_SERVER": "1",
        "JACK_NO_AUDIO_RESERVATION": "1",
        "MIDO_BACKEND": "mido.backends.rtmidi/UNIX_JACK",
    }.items():
        monkeypatch.setenv(key, value)
    command = [
        "jackd",
        "-n",
        stream_name,
        "--no-realtime",
        "-S",
        "-d",
        "dummy",
        "-r",
        "48000",
        "-p",
        "256",
    ]
    ports = []

    def plug_in(name="Kit 20:0", device="drums", output=True):
        # Tests that run side by side must not share a name, although each has its own server.
        ports.append(MidiClient(output, f"{device}-{stream_name}"))
        ports[-1]._client.open_virtual_port(name)
        return ports[-1]

    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            wait = ["jack_wait", "--name", f"wait-{stream_name}", "--wait", "--timeout", "15"]
            subprocess.run(wait, check=True, capture_output=True)
            yield plug_in
        finally:
            for port in ports:
                port.close()
            server.terminate()
