"""Running `bof` in a real process of its own, without importing the big libraries each time.

Importing them takes up to two seconds, and the tests run hundreds of commands. So a server
imports them once, with the slowest parts of the product, and each command is forked from it.
"""

import gc
import multiprocessing
import os
import runpy
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

_LIBRARIES = [
    "mne.channels",
    "mne.io",
    "rich.progress",
    "sklearn.discriminant_analysis",
    "sklearn.pipeline",
    "sklearn.svm",
]
# None of these reads the environment, or starts a thread, when it is imported.
_PACKAGES = ["charts", "cli", "decoding", "eeg", "game", "protocol", "sessions", "simulation"]
_USUAL_PYTHONPATH = os.environ.get("PYTHONPATH")


def is_possible():
    """Only Linux forks safely. A test that changes PYTHONPATH wants to see the imports happen."""
    return sys.platform == "linux" and os.environ.get("PYTHONPATH") == _USUAL_PYTHONPATH


def _preloaded():
    root = Path(__file__).parent.parent
    files = [file for name in _PACKAGES for file in root.glob(f"brainsonfire/{name}/**/*.py")]
    modules = [".".join(file.relative_to(root).with_suffix("").parts) for file in sorted(files)]
    return _LIBRARIES + [module.removesuffix(".__init__") for module in modules]


class WarmProcess:
    """As much of `subprocess.Popen` as the tests use, with both outputs as pipes of text."""

    def __init__(self, arguments):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(_preloaded())
        readers, writers = zip(*(context.Pipe(duplex=False) for _ in range(2)))
        self.args = arguments
        self._process = context.Process(
            target=_become_bof, args=(arguments, dict(os.environ), writers)
        )
        self._process.start()
        self.pid = self._process.pid
        self.stdout, self.stderr = (
            os.fdopen(os.dup(reader.fileno()), encoding="utf-8") for reader in readers
        )
        for end in *readers, *writers:
            end.close()

    def poll(self):
        return self._process.exitcode

    returncode = property(poll)

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired(self.args, timeout)
        return self.returncode

    def communicate(self, timeout=None):
        """Unlike Popen's, it kills a process that is late, and the error shows what that said."""
        with self.stdout, self.stderr, ThreadPoolExecutor(2) as pool:
            output, said = pool.submit(self.stdout.read), pool.submit(self.stderr.read)
            try:
                self._process.join(timeout)
            finally:
                is_late = self.poll() is None
                self.kill()
        assert not is_late, f"it did not end within {timeout} s: {said.result()}"
        return output.result(), said.result()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self._process.kill()


def run(arguments, timeout):
    """As `subprocess.run` with captured output would."""
    process = WarmProcess(arguments)
    output, said = process.communicate(timeout)
    return subprocess.CompletedProcess(arguments, process.returncode, output, said)


def _become_bof(arguments, environment, outputs):
    gc.freeze()  # or the collector would touch, and so copy, all of the server's memory
    os.environ.clear()
    os.environ.update(environment)
    for descriptor, pipe in enumerate(outputs, 1):
        os.dup2(pipe.fileno(), descriptor)
        pipe.close()
    # The server's own streams were made for files. These are buffered as Python's are on pipes.
    sys.stdout = os.fdopen(1, "w", encoding="utf-8", closefd=False)
    sys.stderr = os.fdopen(2, "w", 1, "utf-8", "backslashreplace", closefd=False)
    sys.argv[1:] = arguments
    runpy.run_module("brainsonfire", run_name="__main__")
