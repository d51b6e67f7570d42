"""The layout of `--help`: commands and options under headings, and examples.

Typer can group them too, but only through rich, whose import would slow `bof --help`, and whose
boxes are missing from some of Windows' code pages. The context, the formatter and the parameters
are click's, which typer names differently from one release to the next, so they are typed `Any`.
"""

import textwrap
from collections.abc import Mapping
from typing import Any

from typer.core import TyperCommand, TyperGroup

from brainsonfire.cli._examples import EXAMPLES
from brainsonfire.cli._headings import COMMAND_HEADINGS, OPTION_HEADINGS

_Row = tuple[str, str]
"""A command or an option, and what it does."""
_WIDEST_NAME = 26  # a longer one gets a line of its own, to leave room for the sentences
_GAP = 2


class MainHelp(TyperGroup):
    """`bof` itself, whose help lists each command with the first line of its docstring."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        commands = {
            heading: [(name, (self.commands[name].help or "").splitlines()[0]) for name in names]
            for heading, names in COMMAND_HEADINGS.items()
        }
        _write_sections(formatter, commands)
        _write_sections(formatter, {"Options": [_row(p, ctx) for p in self.get_params(ctx)]})


class CommandHelp(TyperCommand):
    """A command whose help has its options under headings, and ends with examples."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """Such as `[SONG]` or `FILE...`. Releases of typer differ in the brackets that they add."""
        pieces = []
        for argument in self._shown(ctx, "argument"):
            name = argument.metavar + ("..." if argument.nargs < 0 else "")
            pieces.append(name if argument.required else f"[{name}]")
        return [*pieces, "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        options = {p.opts[0]: _row(p, ctx) for p in self._shown(ctx, "option")}
        sections = {"Arguments": [_row(p, ctx) for p in self._shown(ctx, "argument")]}
        headings = OPTION_HEADINGS.get(self.name or "", {})
        for heading, names in headings.items():
            sections[heading] = [options.pop(name) for name in names.split()]
        sections["Other options" if headings else "Options"] = list(options.values())
        _write_sections(formatter, sections)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        if examples := EXAMPLES.get(self.name or ""):
            with formatter.section("Examples"):
                for purpose, command in examples.items():
                    formatter.write_text(f"{purpose}:")
                    formatter.write(f"    {command}\n")  # never wrapped, so that it can be copied

    def _shown(self, context: Any, kind: str) -> list[Any]:
        parameters: list[Any] = self.get_params(context)
        return [p for p in parameters if p.param_type_name == kind and not p.hidden]


def _row(parameter: Any, context: Any) -> _Row:
    """The default is said in words, in place of click's `[default: 6; 6<=x<=200]`."""
    if parameter.param_type_name == "argument":
        return parameter.metavar, parameter.help
    name, words = parameter.get_help_record(context)[0], parameter.help
    if parameter.required:
        words += " Required."
    elif not parameter.is_flag and parameter.default:
        words += f" Default: {parameter.default}."
    return name, words


def _write_sections(formatter: Any, sections: Mapping[str, list[_Row]]) -> None:
    """All sections share their two columns. No line breaks inside a word such as `midi-drums`."""
    longest = max(len(name) for rows in sections.values() for name, _ in rows)
    indent = " " * (_GAP + min(longest, _WIDEST_NAME) + _GAP)
    wrapper = textwrap.TextWrapper(formatter.width, indent, indent, break_on_hyphens=False)
    for heading, rows in sections.items():
        if rows:
            formatter.write(f"\n{heading}:\n")
        for name, words in rows:
            label, text = " " * _GAP + name, wrapper.fill(words)
            fits_beside = len(name) <= _WIDEST_NAME
            formatter.write(
                f"{label}{text[len(label) :]}\n" if fits_beside else f"{label}\n{text}\n"
            )
