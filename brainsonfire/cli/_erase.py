"""`bof erase`."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from brainsonfire._base import has_terminal
from brainsonfire.cli._common import AsJson, report, say, settings_for, short_path
from brainsonfire.errors import BofError
from brainsonfire.flows import offline

if TYPE_CHECKING:
    from brainsonfire.flows.offline import Erasure


def erase(
    code: Annotated[
        str,
        typer.Argument(
            metavar="CODE",
            help="The participant's code, such as P07. `bof participant` lists the codes.",
        ),
    ],
    more: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="DIR", help="Sessions, or folders of them, to search besides the usual places."
        ),
    ] = None,
    session: Annotated[
        list[Path] | None,
        typer.Option(metavar="DIR", help="A session of the person, which says who is meant."),
    ] = None,
    folder: Annotated[
        list[Path] | None, typer.Option(metavar="DIR", help="Another way to give DIR.")
    ] = None,
    forget: Annotated[
        list[Path] | None,
        typer.Option(metavar="DIR", help="A missing session that you know is gone for good."),
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", help="Delete without asking.")] = False,
    as_json: AsJson = False,
) -> None:
    """Delete all that is stored of one participant.

    It first lists what it found, and asks.
    """
    settings = settings_for()
    if forget:
        offline.forget_sessions(forget, settings)
        say(f"Forgot {', '.join(map(str, forget))}.")
    plan = offline.plan_erasure(code, [*(folder or []), *(more or [])], settings, session or [])
    if not (plan.to_delete or plan.not_deleted or forget):
        raise BofError(
            f"Nothing of {code} was found in {_searched(plan)}. Check the code with "
            "`bof participant`, or name more folders to look in."
        )
    for line in _in_words(plan):
        print(line, file=sys.stderr if as_json else sys.stdout, flush=True)
    can_ask = has_terminal()
    erased = bool(plan.to_delete) and (yes or (can_ask and _user_agrees(code)))
    outcome = "Nothing was deleted."
    if erased:
        offline.erase(plan, settings)
        outcome = f"Deleted. The code {code} stays taken."
        if plan.not_deleted:
            outcome = f"Only what is listed to delete is gone. The code {code} stays taken."
    document = {"participant": code, "erased": erased, "searched": list(map(str, plan.searched))}
    document["complete"] = not plan.unresolved and (erased or not plan.to_delete)
    for key, items in ("found", plan.to_delete), ("left", plan.not_deleted):
        document[key] = [{"kind": i.kind, "path": str(i.path), "note": i.note} for i in items]
    is_refused = bool(plan.to_delete) and not (yes or can_ask)
    report(document, [] if is_refused else [outcome], as_json)
    if is_refused:
        raise BofError(f"{outcome} There is no terminal to ask on: add --yes to delete.")
    if plan.unresolved and (erased or not plan.to_delete):
        paths = dict.fromkeys(short_path(item.path) for item in plan.unresolved)
        raise BofError(
            f"{code} is not fully erased: data of theirs may remain in {', '.join(paths)}. "
            "Do what the list says, and run this again."
        )


def _user_agrees(code: str) -> bool:
    say(f"Delete all this of {code}? It cannot be undone. [y/N]")
    return sys.stdin.readline().strip().lower() in ("y", "yes")


def _searched(plan: "Erasure") -> str:
    return ", ".join([*map(short_path, plan.searched), "your scores and replays"])


def _in_words(plan: "Erasure") -> Iterator[str]:
    yield f"Looked in {_searched(plan)}."
    lists = (
        (f"To delete, of {plan.code}:", plan.to_delete),
        ("Left for you to check:", [item for item in plan.not_deleted if not item.is_unresolved]),
        ("Could not be reached or known:", plan.unresolved),
    )
    for heading, items in lists:
        if items:
            yield heading
        for item in items:
            note = f" ({item.note})" if item.note else ""
            yield f"  {item.kind:12}{short_path(item.path)}{note}"
