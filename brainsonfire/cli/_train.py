"""`bof train`."""

from pathlib import Path
from typing import Annotated

import typer

from brainsonfire.cli._common import (
    AsJson,
    FalseAlarms,
    MoreSessions,
    WhichSignals,
    progress_bar,
    report,
    settings_for,
)
from brainsonfire.cli._trained import imagery_in_words, trained_in_words
from brainsonfire.errors import BofError
from brainsonfire.flows import offline


def train(
    session: Annotated[
        list[Path],
        typer.Option(
            metavar="DIR...", help="One or more sessions. The model is saved in the first."
        ),
    ],
    more: MoreSessions = None,
    recipe: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Which decoder to train: tuned, paper (as it was published), erd (one lane "
            "from two electrodes) or imagery (imagined hands, for long notes). Default: tuned.",
        ),
    ] = None,
    method: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="How the paper recipe tells left, right and rest apart: hierarchical, "
            "one-vs-one, one-vs-rest, universum or combined.",
        ),
    ] = "hierarchical",
    signals: WhichSignals = None,
    false_alarms: FalseAlarms = None,
    tolerance: Annotated[
        float | None,
        typer.Option(
            min=0.02,
            max=5,
            metavar="SECONDS",
            help="How far a detection may be from a stroke and still hit it. Default: 0.125.",
        ),
    ] = None,
    condition: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Train on the blocks of this condition, such as air or imagined. Repeat the "
            "option for several. Default: real drumming, or the nearest to it; for imagery, "
            "imagined.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Train a session's model, and say how well it will play.

    The figures come from parts of the session that the model was not trained on. An earlier model
    is kept.
    """
    from brainsonfire.decoding.recipes import ImageryRecipe, recipe_named

    if method != "hierarchical":
        recipe = recipe or "paper"
    settings = settings_for().changed(
        "decoder",
        recipe=recipe,
        signals=signals,
        false_alarms_per_min=false_alarms,
        tolerance_ms=None if tolerance is None else 1000 * tolerance,
    )
    chosen = recipe_named(settings.decoder.recipe)
    if method != "hierarchical" and not chosen.has_methods:
        raise BofError(f"The {method} method goes with --recipe paper.")
    chosen.check_signals(asked=signals)
    folders = [*session, *(more or [])]
    if isinstance(chosen, ImageryRecipe):
        if false_alarms is not None or tolerance is not None:
            raise BofError(
                "--false-alarms and --tolerance are for drum strokes. A long note just goes to "
                "the side that it leans to, so leave them out."
            )
        with progress_bar("Training") as progress:
            learnt = offline.train_imagery(folders, progress, condition or [])
        report(learnt.as_json(session[0]), imagery_in_words(learnt, session[0]), as_json)
        return
    with progress_bar("Training") as progress:
        trained = offline.train_sessions(
            folders, settings.decoder, progress, method, condition or []
        )
    given = [
        ("--recipe", recipe),
        ("--method", method if method != "hierarchical" else None),
        ("--signals", signals),
        ("--tolerance", tolerance),
        *(("--condition", name) for name in condition or []),
    ]
    options = ["--session", *folders, *(word for pair in given if pair[1] for word in pair)]
    report(trained.as_json(session[0]), trained_in_words(trained, session[0], options), as_json)
