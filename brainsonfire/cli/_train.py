"""`bof train`."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from brainsonfire.cli._common import (
    SIMULATED_NOTE,
    AsJson,
    FalseAlarms,
    MoreSessions,
    Tolerance,
    progress_bar,
    report,
    settings_for,
)
from brainsonfire.errors import BofError

if TYPE_CHECKING:
    from brainsonfire.config import DecoderSettings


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
    false_alarms: FalseAlarms = None,
    tolerance: Tolerance = None,
    condition: Annotated[
        list[str] | None, typer.Option(help="The blocks to train on. Default: real drumming.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Fit a session's model, and say how well it will play."""
    from brainsonfire.decoding._methods import METHODS

    if method not in METHODS:
        raise BofError(f"There is no method '{method}'. Choose from {', '.join(METHODS)}.")
    if method != "hierarchical" and (recipe := recipe or "paper") != "paper":
        raise BofError(f"The {method} method goes with --recipe paper.")
    settings = settings_for().changed(
        "decoder",
        recipe=recipe,
        false_alarms_per_min=false_alarms,
        tolerance_ms=None if tolerance is None else 1000 * tolerance,
    )
    with progress_bar() as progress:
        result, lines = train_sessions(
            [*session, *(more or [])], settings.decoder, progress, method, condition or []
        )
    report(result, lines, as_json)


def train_sessions(
    folders: Sequence[Path],
    settings: "DecoderSettings",
    progress: Callable[[str, float], None],
    method: str = "hierarchical",
    conditions: Sequence[str] = (),
) -> tuple[dict[str, Any], list[str]]:
    """Train and save. Returns the result as JSON, and in words."""
    from brainsonfire.decoding import _training, _training_set
    from brainsonfire.eeg._recording import distinct
    from brainsonfire.sessions._manifest import DRUMMING, as_condition
    from brainsonfire.sessions._session import MODEL, keep_earlier_model, locked, open_sessions

    sessions = open_sessions(folders)
    present = [c for c in DRUMMING if any(c in session.conditions for session in sessions)]
    chosen = [as_condition(name) for name in conditions] or present[:1]
    recordings = [r for session in sessions for r in session.recordings(*chosen)] if chosen else []
    if not recordings:
        raise BofError(
            f"{folders[0]} has no {' or '.join(chosen) or 'drumming'} blocks to train on."
        )
    lines = [remark for session in sessions for remark in session.remarks]
    recordings = distinct(recordings, lines)
    data = _training_set.prepare(recordings, settings, progress)
    model, verdict, _ = _training.train(data, settings, method, progress)
    model.card.simulated = any(session.simulated for session in sessions)
    with locked(folders[0]):
        earlier = keep_earlier_model(folders[0])
        model.save(folders[0] / MODEL)
    lines += data.remarks
    lines.append(
        f"Trained the {settings.recipe} recipe on the {' and '.join(chosen)} blocks "
        f"({len(recordings)}), "
        f"into {folders[0] / MODEL}" + (f"; the model before it is {earlier}." if earlier else ".")
    )
    lines += [SIMULATED_NOTE] * model.card.simulated + verdict.in_words()
    about = {"model": str(folders[0] / MODEL), "recipe": settings.recipe, "method": method}
    return about | {"simulated": model.card.simulated} | verdict.as_json(), lines
