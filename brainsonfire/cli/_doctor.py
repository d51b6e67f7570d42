"""`bof doctor`."""

from brainsonfire.cli._common import AsJson, Network, report
from brainsonfire.flows import live


def doctor(network: Network = False, as_json: AsJson = False) -> None:
    """Check the EEG streams, drum pads, sound and display.

    For each thing that is missing, it says what to do. `bof demo` and keyboard play need only the
    display.
    """
    result, lines = {}, []
    for name, (found, cure) in live.check_machine(network).items():
        result[name] = {"ok": cure is None, "found": found, "cure": cure}
        lines.append(
            f"{name:9}{'MISSING' if cure else 'ok':9}" + f"\n{'':18}".join(found or [str(cure)])
        )
    report(result, lines, as_json)
