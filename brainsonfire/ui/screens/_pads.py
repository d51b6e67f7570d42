"""Learning the pads, as in the 2010 study: ten hits left, ten right."""

from typing import Any

from brainsonfire._base import now
from brainsonfire.events import Lane
from brainsonfire.inputs import MidiPort, Strike, learn_pads, strokes
from brainsonfire.ui import App
from brainsonfire.ui.drawing import EDGE, LANE_COLOURS, WIDTH, art
from brainsonfire.ui.screens._dialog import draw_hint, draw_message

_HITS = 10
_RINGING_SECONDS = 0.15


def calibrate_pads(app: App, port: MidiPort) -> dict[str, Any] | None:
    """Learn and remember the pads' settings. None if the user backs out."""
    played: dict[Lane, list[Strike]] = {lane: [] for lane in Lane}
    port.strikes()
    for lane, strikes in played.items():
        title = f"Hit the {lane} pad {_HITS} times"
        app.say(f"{title}.")
        while len(done := strokes(strikes)) < _HITS or now() < done[-1][0].stamp + _RINGING_SECONDS:
            advice = (
                "As hard as you will play, and no harder."
                if port.plugged_in
                else "Plug the kit in."
            )
            canvas = app.window.canvas
            draw_message(canvas, title, [advice, port.name])
            for index in range(_HITS):
                at = WIDTH / 2 + (index - (_HITS - 1) / 2) * 100, 520
                canvas.polygon(
                    art.outline(lane, at, 36), LANE_COLOURS[lane] if index < len(done) else EDGE
                )
                if index < len(done):
                    height = 1.3 * done[index][0].velocity
                    canvas.box((at[0] - 10, 490 - height, 20, height), LANE_COLOURS[lane], 6)
            draw_hint(app.window, "esc: cancel")
            if any(key.name == "escape" for key in app.window.next_frame()):
                return None
            strikes += port.strikes()
    learned = learn_pads(played)
    app.change("pads", **learned, port=port.name)
    app.change("kits", **{port.name.lower(): learned})
    return learned | {"port": port.name}
