"""Learning the pads, as in the 2010 study: ten hits left, ten right."""

from typing import Any

from brainsonfire._base import now
from brainsonfire.events import Lane
from brainsonfire.inputs import REBOUND_SECONDS, MidiPort, Strike, learn_pads, strokes
from brainsonfire.ui import App
from brainsonfire.ui.drawing import BAD, DIM, EDGE, LANE_COLOURS, WHITE, WIDTH, Canvas, art, styles
from brainsonfire.ui.screens._dialog import draw_hint, draw_title

_HITS = 10


def calibrate_pads(app: App, port: MidiPort) -> dict[str, Any] | None:
    """Learn and remember the pads' settings. None if the user backs out."""
    played: dict[Lane, list[Strike]] = {lane: [] for lane in Lane}
    port.strikes()
    for lane, strikes in played.items():
        title = f"Hit the {lane} pad {_HITS} times"
        app.say(f"{title}.")
        while not _is_complete(done := strokes(strikes)):
            _draw(app.window.canvas, title, port, lane, [stroke[0].velocity for stroke in done])
            draw_hint(app.window, "Esc: cancel", pads_steer=False)
            if any(key.name == "escape" for key in app.window.next_frame()):
                return None
            strikes += port.strikes()
    learned = learn_pads(played)
    if learned["rebound_ms"]:
        app.say(
            f"The pads fire twice. A softer double trigger within {learned['rebound_ms']} ms of "
            "a hit will be ignored."
        )
    app.change("pads", **learned, port=port.name)
    app.change("kits", **{port.name.lower(): learned})
    return learned | {"port": port.name}


def _is_complete(done: list[list[Strike]]) -> bool:
    """Whether there are enough strokes, and the last has had the time to rebound."""
    return len(done) >= _HITS and now() > done[_HITS - 1][0].stamp + REBOUND_SECONDS


def _draw(canvas: Canvas, title: str, port: MidiPort, lane: Lane, velocities: list[int]) -> None:
    art.sky(canvas)
    draw_title(canvas, title)
    canvas.panel((90, 140, WIDTH - 180, 420))
    advice, colour = "Hit it as hard as you will play, and no harder.", WHITE
    if not port.plugged_in:
        advice, colour = "Plug the kit in.", BAD
    canvas.text(advice, (WIDTH / 2, 172), styles.HEADING, colour, "centre")
    why = "The game learns which pad this is. Each bar shows how hard a hit was."
    canvas.text(why, (WIDTH / 2, 218), styles.BODY, WHITE, "centre")
    for index in range(_HITS):
        x, is_done = WIDTH / 2 + (index - (_HITS - 1) / 2) * 100, index < len(velocities)
        canvas.polygon(art.outline(lane, (x, 470), 36), LANE_COLOURS[lane] if is_done else EDGE)
        if is_done:
            height = 1.3 * velocities[index]
            canvas.box((x - 10, 440 - height, 20, height), LANE_COLOURS[lane], 6)
    canvas.text(port.name, (WIDTH / 2, 518), styles.NOTE, DIM, "centre", 1040)
