"""Measuring the offsets: tap along to clicks with nothing to see, then to notes with no sound."""

from statistics import median

from brainsonfire._base import counted, now
from brainsonfire.charts import Chart, Note
from brainsonfire.config import OffsetSettings
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind, Lane
from brainsonfire.game import SongClock
from brainsonfire.inputs import Input
from brainsonfire.ui import App
from brainsonfire.ui.drawing import GOLD, WHITE, WIDTH, Highway, styles
from brainsonfire.ui.screens._dialog import ask, draw_escape, draw_message
from brainsonfire.ui.sound import CLICK, Track, drum

OFFSET_KEYS = {"sound": "audio_ms", "screen": "display_ms"}
"""The offset that stands in for each of the rig's delays until that is measured."""
BEAT_SECONDS = 0.7
_BEATS, _WARM_UP = 20, 4
_LEAD_IN_SECONDS = 2.0
_FEWEST_TAPS = 8
_MOST_SPREAD_SECONDS = 0.06


def lateness_ms(taps: list[float]) -> int:
    """How late the taps typically fall after their beats. Wireless sound can be 300 ms late."""
    early = 0.3 * BEAT_SECONDS
    errors = [
        (tap + early) % BEAT_SECONDS - early
        for tap in taps
        if tap > _WARM_UP * BEAT_SECONDS - early
    ]
    if len(errors) < _FEWEST_TAPS:
        raise BofError(
            f"Only {counted(len(errors), 'tap')} came in, so nothing was changed. "
            "Tap on every beat."
        )
    middle = median(errors)
    if median(abs(error - middle) for error in errors) > _MOST_SPREAD_SECONDS:
        raise BofError("The taps were too uneven to go by, so nothing was changed. Try again.")
    return round(1000 * middle)


def calibrate_latency(app: App, source: Input) -> dict[str, float] | None:
    """Measure and remember the offsets. None if the user backs out."""
    how = "Use either pad."
    if source.name == InputKind.KEYBOARD:
        game = app.settings.game
        how = f"Use any key that you drum with, such as {game.right_keys[0].upper()}."
    measured: dict[str, float] = {}
    rig, habit_ms = app.settings.rig_delays(), app.settings.offsets.input_ms
    lateness = {}
    for part, title, words in (
        (
            "sound",
            "Tap to the clicks",
            "This measures how late you hear the sound.\nClose your eyes, and tap on every click.",
        ),
        (
            "screen",
            "Tap to the notes",
            "This measures how late you see the picture.\n"
            "There is no sound. Tap as each note crosses the line.",
        ),
    ):
        if part == "sound" and not app.speaker.available:
            continue
        if not ask(app.window, title, [words, how], ["Start"]):
            return None
        app.say(f"{title}.")
        if (taps := _collect_taps(app, source, by_ear=part == "sound")) is None:
            return None
        lateness[part] = lateness_ms(taps)
    # Taps are late by the rig's delay plus the player's habit. Where a sensor has measured the
    # first, the rest is the habit. Otherwise the two cannot be told apart, and the habit stays.
    if known := next((part for part in lateness if part in rig), None):
        measured["input_ms"] = habit_ms = round(lateness[known] - rig[known].ms)
    for part in lateness:
        if part not in rig:
            measured[OFFSET_KEYS[part]] = lateness[part] - habit_ms
    app.change("offsets", **measured)
    return measured


def _collect_taps(app: App, source: Input, by_ear: bool) -> list[float] | None:
    window, speaker, end = app.window, app.speaker, _BEATS * BEAT_SECONDS
    notes = tuple(Note(beat * BEAT_SECONDS, Lane.RIGHT) for beat in range(_BEATS))
    highway = Highway(Chart(name="", notes=notes), app.settings.game.scroll_seconds, plain=False)
    clock = SongClock(OffsetSettings(audio_ms=0, display_ms=0, input_ms=0), -_LEAD_IN_SECONDS)
    if by_ear:
        track = Track(-_LEAD_IN_SECONDS, end)
        for note in notes:
            track.add(note.time, drum(CLICK), 2.0)
        speaker.load(track)
        speaker.cue(track.start)
        speaker.play()
    else:
        highway.warm_up(window.canvas)
    clock.start(now())
    taps: list[float] = []
    try:
        while (time := clock.shown(now())) < end:
            if by_ear:
                draw_message(window.canvas, "Tap to the clicks", [f"Taps: {len(taps)}"])
            else:
                highway.draw_road(window.canvas, time)
                highway.draw_notes(window.canvas, time, (), -end, now())
                window.canvas.text(
                    f"Taps: {len(taps)}", (170, 320), styles.HEADING, WHITE, "centre"
                )
            window.canvas.bar((WIDTH / 2 - 200, 52, 400, 6), time / end, GOLD)
            draw_escape(window.canvas, "< Back")
            for key in window.next_frame():
                if key.name == "escape":
                    return None
                if key.lane:
                    source.key_pressed(key.lane, key.stamp)
            if (card := speaker.position()) is not None:
                clock.follow(card, now())
            taps += [clock.struck(hit.time) for hit in source.poll()]
    finally:
        speaker.stop()
    return taps
