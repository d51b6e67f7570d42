"""`bof train`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire.cli._common import (
    AsJson,
    FalseAlarms,
    MoreSessions,
    Tolerance,
    WhichSignals,
    progress_bar,
    report,
    settings_for,
)
from brainsonfire.errors import BofError
from brainsonfire.flows import offline


def train(
    session: Annotated[
        list[Path], typer.Option(metavar="DIR", help="One or more. The model goes into the first.")
    ],
    more: MoreSessions = None,
    recipe: Annotated[str | None, typer.Option(help="tuned, paper or erd.")] = None,
    method: Annotated[
        str,
        typer.Option(help="hierarchical, one-vs-one, one-vs-rest, universum or combined."),
    ] = "hierarchical",
    signals: WhichSignals = None,
    false_alarms: FalseAlarms = None,
    tolerance: Tolerance = None,
    condition: Annotated[
        list[str] | None, typer.Option(help="The blocks to train on. Default: real drumming.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Fit a session's model, and say how well it will play."""
    if method != "hierarchical" and (recipe := recipe or "paper") != "paper":
        raise BofError(f"The {method} method goes with --recipe paper.")
    settings = settings_for().changed(
        "decoder",
        recipe=recipe,
        signals=signals,
        false_alarms_per_min=false_alarms,
        tolerance_ms=None if tolerance is None else 1000 * tolerance,
    )
    settings.decoder.check_signals(asked=signals)
    with progress_bar() as progress:
        trained = offline.train_sessions(
            [*session, *(more or [])], settings.decoder, progress, method, condition or []
        )
    report(trained.as_json(session[0]), trained.in_words(), as_json)
