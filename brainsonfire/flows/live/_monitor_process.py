"""`bof monitor` as a child process. Whatever happens to it, the game goes on."""

from brainsonfire._base import ChildReport, Say
from brainsonfire.config import EegSettings
from brainsonfire.flows.live._supervisor import ChildProcess, bof_command

# The game pauses if it loses the keyboard, so the new window must not take it.
_STAY_BEHIND = {"SDL_WINDOW_NO_ACTIVATION_WHEN_SHOWN": "1"}


def start_monitor(settings: EegSettings, say: Say, config: str | None = None) -> ChildProcess:
    """Open a monitor on the settings' stream, without waiting for it. Its alerts go to `say`."""

    def pass_on(report: ChildReport) -> None:
        say(f"The monitor has stopped. {report.text}" if report.kind == "error" else report.text)

    options = [f"--stream={settings.stream}"] if settings.stream else []
    options += ["--network"] if settings.network else []
    command = bof_command("monitor", *options, config=config)
    return ChildProcess(command, environment=_STAY_BEHIND, on_report=pass_on)
