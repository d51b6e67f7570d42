"""`bof doctor`."""

import textwrap

from brainsonfire.cli._common import AsJson, Network, report
from brainsonfire.flows import live

_WIDTH = 79  # fits a terminal of the usual 80 columns


def doctor(network: Network = False, as_json: AsJson = False) -> None:
    """Check the EEG streams, drum pads, sound and display.

    For each thing that is missing, it says what to do.
    """
    result, lines = {}, []
    for name, (found, cure) in live.check_machine(network).items():
        result[name] = {"ok": cure is None, "found": found, "cure": cure}
        label = f"{name:9}{'MISSING' if cure else 'ok':9}"
        rows = found or textwrap.wrap(
            str(cure), _WIDTH - len(label), break_long_words=False, break_on_hyphens=False
        )
        lines.append(label + f"\n{' ' * len(label)}".join(rows))
    if not all(check["ok"] for check in result.values()):
        lines.append("\n`bof demo` and keyboard play need no stream, headset, MIDI or audio.")
    report(result, lines, as_json)
