"""The supervisor of child processes, with programs that know nothing of it."""

import sys
from contextlib import closing

import psutil
import pytest
from helpers import wait_for

from brainsonfire.errors import BofError
from brainsonfire.flows.live import ChildProcess


def python(code, **options):
    return closing(ChildProcess([sys.executable, "-c", code], **options))


def test_a_program_that_prints_much_is_not_held_up_and_its_last_words_are_kept():
    with python("print('noise\\n' * 50_000, flush=True); raise SystemExit('No model.')") as child:
        assert not child.wait_until_ready()
        assert child.status == 1
        assert child.last_words.endswith("No model.")


def test_a_program_that_ignores_its_input_is_killed_and_stays_ended():
    with python("import time; time.sleep(60)", grace_seconds=0.05) as child:
        assert child.status is None
    child.restart()
    assert child.status is not None
    assert not psutil.pid_exists(child.pid)


def test_a_restart_forgets_the_earlier_reports():
    heard = []
    code = """print('{"report": "error", "text": "No board."}'); print('more')"""
    with python(code, on_report=heard.append) as child:
        child.wait()
        child.restart()
        wait_for(lambda: child.status is not None)
        assert (len(heard), len(child.reports), child.last_words) == (2, 1, "No board.")


def test_a_missing_program_is_named(tmp_path):
    with pytest.raises(BofError, match=r"Cannot start .*my-decoder"):
        ChildProcess([str(tmp_path / "my-decoder")])
