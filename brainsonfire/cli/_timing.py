"""`bof timing`."""

from typing import TYPE_CHECKING, Annotated

import typer

from brainsonfire import flows
from brainsonfire.cli._common import (
    AsJson,
    Headless,
    Headset,
    MidiPort,
    Network,
    Stream,
    report,
    say,
    settings_for,
    with_headset,
)
from brainsonfire.errors import BofError

if TYPE_CHECKING:
    from brainsonfire.flows.rig import Measurement

_SEARCH = "any"


def _channel_option(part: str, sensor: str) -> typer.models.OptionInfo:
    words = f"Test the {part}, with the {sensor} on this channel. '{_SEARCH}' searches them all."
    option: typer.models.OptionInfo = typer.Option(metavar="CHANNEL", help=words)
    return option


def timing(
    screen: Annotated[str | None, _channel_option("screen", "photodiode")] = None,
    sound: Annotated[str | None, _channel_option("sound", "microphone or cable")] = None,
    pads: Annotated[str | None, _channel_option("pads", "piezo")] = None,
    count: Annotated[
        int,
        typer.Option(min=12, max=200, metavar="N", help="How many flashes, clicks and strokes."),
    ] = 30,
    keep: Annotated[
        bool, typer.Option("--keep", help="Start at once, and store the delays without asking.")
    ] = False,
    midi_port: MidiPort = None,
    headset: Headset = None,
    stream: Stream = None,
    network: Network = False,
    headless: Headless = False,
    as_json: AsJson = False,
) -> None:
    """Measure the delays of screen, sound and pads with sensors.

    Each sensor is on a spare channel of the amplifier. Without --screen, --sound or --pads, all
    three are tested, and their channels are searched for.
    """
    given = {"screen": screen, "sound": sound, "pads": pads}
    sensors = {
        part: "" if name.lower() == _SEARCH else name
        for part, name in given.items()
        if name is not None
    }
    options = flows.rig.TimingOptions(sensors or dict.fromkeys(given, ""), count, keep, headless)
    settings = settings_for(stream, network).changed("pads", port=midi_port)
    with with_headset(headset, settings) as settings:
        measurements, kept = flows.rig.measure_timing(settings, options, say)
    lines = [f"{one.part.title()}: {one.in_words()}" for one in measurements]
    is_measured = any(one.delay for one in measurements)
    if is_measured and not kept:
        lines.append("Nothing was stored. --keep stores the delays without asking.")
    result = {
        **dict.fromkeys(given),
        **{one.part: _as_json(one) for one in measurements},
        "amplifier_delay_ms": settings.eeg.amplifier_delay_ms,
        "kept": kept,
    }
    report(result, lines, as_json)
    if not is_measured:
        raise BofError("No delay was measured, so nothing was stored.")


def _as_json(measurement: "Measurement") -> dict[str, object]:
    delay = measurement.delay
    return {
        "median_ms": delay.ms if delay else None,
        "spread_ms": delay.spread_ms if delay else None,
        "delays_ms": list(measurement.delays_ms),
        "events": measurement.events,
        "channel": measurement.channel,
        "problem": measurement.problem,
    }
