import shlex

import pytest
import typer
from helpers import bof, refusal
from typer.testing import CliRunner

from brainsonfire.charts import locate_song
from brainsonfire.cli._examples import EXAMPLES
from brainsonfire.cli._main import app

COMMANDS = {
    name: command
    for name, command in typer.main.get_command(app).commands.items()
    if not command.hidden
}


def help_of(*words):
    result = CliRunner().invoke(app, [*words, "--help"], prog_name="bof", terminal_width=78)
    assert result.exit_code == 0, result.exception
    return result.stdout


def test_every_command_is_listed_once_with_its_whole_summary_on_one_line():
    rows = [line.split(maxsplit=1) for line in help_of().splitlines()]
    for name, command in COMMANDS.items():
        summary = command.help.splitlines()[0]
        assert summary.endswith(".")
        assert rows.count([name, summary]) == 1


@pytest.mark.parametrize("name", COMMANDS)
def test_help_explains_every_option_in_80_columns_of_ascii(name):
    page = help_of(name)
    assert page.isascii()  # which every code page of Windows has
    assert max(map(len, page.splitlines())) < 80
    for parameter in COMMANDS[name].params:
        if not parameter.hidden:
            assert parameter.help.endswith(".")
            assert parameter.help in " ".join(page.split())
    assert all(f"    {example}\n" in page for example in EXAMPLES.get(name, {}).values())


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_parses(name):
    for example in EXAMPLES[name].values():
        program, command, *arguments = shlex.split(example)
        assert (program, command) == ("bof", name)
        values = COMMANDS[name].make_context(name, arguments).params
        if values.get("song"):
            assert locate_song(values["song"], []).is_dir()


def test_help_loads_no_slow_library(tmp_path, monkeypatch):
    for name in ("rich", "numpy", "pygame"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('too slow for --help')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert "Watch a real brain play" in bof("-h").stdout
    assert "Usage: bof play [SONG] [OPTIONS]" in bof("help", "play").stdout


def test_a_mistake_is_told_where_to_look_or_what_to_type():
    assert "For example: bof train --session data/s1" in refusal("train", "data/s1")
    assert "`bof --help` lists the commands" in refusal("trian")
    assert "`bof play --help`" in refusal("play", "--input", "egg")
    assert "no difficulty 'hrd'" in refusal("songs", "--difficulty", "hrd")
