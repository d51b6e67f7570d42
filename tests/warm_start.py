"""Running `bof` in a real process of its own, without importing the big libraries each time.

Importing them takes up to two seconds, and the tests run over a hundred commands. So a server
imports them once, and each command is forked from it. The product itself is imported anew.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

_LIBRARIES = [
    "mne.channels",
    "mne.io",
    "pydantic.main",
    "rich.progress",
    "scipy.signal",
    "sklearn.discriminant_analysis",
    "sklearn.pipeline",
    "sklearn.svm",
    "typer",
]
_USUAL_PYTHONPATH = os.environ.get("PYTHONPATH")


def is_possible():
    """Only Linux forks safely. A test that changes PYTHONPATH wants to see the imports happen."""
    return sys.platform == "linux" and os.environ.get("PYTHONPATH") == _USUAL_PYTHONPATH


def run(arguments, timeout):
    """As `subprocess.run` with captured output would."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_LIBRARIES)
    with tempfile.TemporaryDirectory() as folder:
        outputs = Path(folder, "stdout"), Path(folder, "stderr")
        process = context.Process(target=_become_bof, args=(arguments, dict(os.environ), outputs))
        process.start()
        try:
            process.join(timeout)
        finally:
            if is_late := process.is_alive():
                process.kill()
                process.join()
        output, said = (path.read_text("utf-8") for path in outputs)
    assert not is_late, f"it did not end within {timeout} s: {said}"
    return subprocess.CompletedProcess(arguments, process.exitcode, output, said)


def _become_bof(arguments, environment, outputs):
    os.environ.clear()
    os.environ.update(environment)
    for descriptor, path in enumerate(outputs, 1):
        with path.open("wb") as file:
            os.dup2(file.fileno(), descriptor)
    sys.argv[1:] = arguments
    runpy.run_module("brainsonfire", run_name="__main__")
