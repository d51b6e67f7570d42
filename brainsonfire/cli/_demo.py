"""`bof demo`."""

from brainsonfire import flows
from brainsonfire.cli._common import AsJson, Headless, Record, say, settings_for
from brainsonfire.cli._play import report_played


def demo(record: Record = None, headless: Headless = False, as_json: AsJson = False) -> None:
    """Watch a simulated drummer play by EEG. Needs no hardware."""
    report_played(flows.run_demo(settings_for(), headless, say, record), as_json)
