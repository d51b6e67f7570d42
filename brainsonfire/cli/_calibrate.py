"""`bof calibrate`."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from brainsonfire.cli._common import (
    AsJson,
    Headless,
    MidiPort,
    Network,
    Participant,
    Stream,
    report,
    say,
    settings_for,
)
from brainsonfire.errors import BofError

if TYPE_CHECKING:
    from brainsonfire.config import Settings


def calibrate(
    session: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: the next free data/sN.")
    ] = None,
    protocol: Annotated[str | None, typer.Option(help="default, quick, study or a file.")] = None,
    participant: Participant = "",
    simulate: Annotated[bool, typer.Option("--simulate", help="Rehearse, simulated.")] = False,
    stream: Stream = None,
    network: Network = False,
    pads: Annotated[bool, typer.Option("--pads", help="Only learn the two pads.")] = False,
    latency: Annotated[bool, typer.Option("--latency", help="Only measure the offsets.")] = False,
    kind: Annotated[str | None, typer.Option("--input", help="midi-drums or keyboard.")] = None,
    midi_port: MidiPort = None,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Record a volunteer and train their model, step by step on screen."""
    if kind not in (None, "midi-drums", "keyboard"):
        raise BofError(f"--input is midi-drums or keyboard here, not '{kind}'.")
    settings = settings_for(stream, network).changed("pads", port=midi_port)
    if not (pads or latency):
        from brainsonfire.cli._guided import Request, guided_run

        request = Request(session, protocol, participant, simulate, kind, headless)
        report(*guided_run(request, settings), as_json)
        return
    learned = _set_up_game(settings, pads, latency, "midi-drums" if pads else kind, headless)
    report(learned, [f"{key} = {value}" for key, value in learned.items()], as_json)


def _set_up_game(
    settings: "Settings", pads: bool, latency: bool, kind: str | None, headless: bool
) -> dict[str, Any]:
    from brainsonfire.cli._playing import PlayOptions, open_input
    from brainsonfire.config import settings_path
    from brainsonfire.inputs._pads import PadInput
    from brainsonfire.ui._latency_screen import calibrate_latency
    from brainsonfire.ui._pads_screen import calibrate_pads
    from brainsonfire.ui._stage import Stage

    learned: dict[str, Any] = {}
    source = open_input(PlayOptions(kind or "keyboard"), settings)
    with closing(source), Stage(settings, headless, say) as stage:
        if isinstance(source, PadInput):
            learned |= (pads and calibrate_pads(stage, source.port)) or {}
            source.use(stage.settings.pads)
            stage.window.pads = source
        learned |= (latency and calibrate_latency(stage, source)) or {}
    say(f"Remembered in {settings_path()}:" if learned else "Nothing was changed.")
    return learned
