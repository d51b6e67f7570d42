"""The operator's window: traces, the head, a spectrum, the average, alerts and a note."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.events import Lane
from brainsonfire.ui.drawing import (
    BAD,
    DIM,
    EDGE,
    FAULTS,
    GOLD,
    GOOD,
    HEIGHT,
    LANE_COLOURS,
    NIGHT,
    WHITE,
    WIDTH,
    Box,
    Canvas,
    Colour,
    draw_head_map,
    styles,
)
from brainsonfire.ui.screens._signal_check import electrode_colour

NOTE, STRONG = styles.NOTE, styles.STRONG
Curve = tuple[Floats, Floats]
_TRACES, _HEAD = (16, 64, 898, 384), (924, 64, 340, 384)
_SPECTRUM, _AVERAGE, _ALERTS = (16, 456, 330, 184), (356, 456, 400, 184), (766, 456, 498, 184)
_NOTE_FIELD = 16, 648, 600, 36
_PADDING = 14
_ALERT_LINES = 6
_SPECTRUM_DECIBELS = -20, 40
_KEYS = "Up, Down: choose a channel.   Tab: pin it.   Left, Right: scale.   Enter: keep the note."


class Trace(NamedTuple):
    name: str
    seconds_ago: Floats
    microvolts: Floats
    scale: float
    """The microvolts from the middle of its row to the edge."""
    is_pinned: bool


@dataclass
class MonitorView:
    stream: str
    simulated: bool
    problem: str | None
    """What is wrong with the stream as a whole. The electrodes' states are then out of date."""
    block: str
    state: str
    strokes: dict[Lane, int]
    """Empty if the block has no true strokes."""
    traces: list[Trace]
    trace_seconds: float
    reference: str
    marks: list[tuple[str, float, Lane]]
    """Each `stroke` or `decision`, and how many seconds ago it was."""
    places: dict[str, tuple[float, float]]
    faults: dict[str, str]
    chosen: str
    spectrum: Curve
    average_title: str
    average_seconds: tuple[float, float]
    averages: dict[Lane, Curve]
    averaged: dict[Lane, int]
    alerts: list[tuple[float, str, bool]]
    """How many seconds ago each was raised, its words, and whether it still holds."""
    typed: str
    note_outcome: str
    note_kept: bool | None


def draw_monitor(canvas: Canvas, view: MonitorView) -> None:
    canvas.box((0, 0, WIDTH, HEIGHT), NIGHT)
    _draw_heading(canvas, view)
    _draw_traces(canvas, _TRACES, view)
    _draw_head(canvas, _HEAD, view)
    _draw_spectrum(canvas, _SPECTRUM, view)
    _draw_average(canvas, _AVERAGE, view)
    _draw_alerts(canvas, _ALERTS, view)
    _draw_note(canvas, _NOTE_FIELD, view)
    canvas.text(_KEYS, (WIDTH / 2, 694), NOTE, DIM, "centre")


def _draw_heading(canvas: Canvas, view: MonitorView) -> None:
    canvas.text(view.state, (20, 12), STRONG, width=330)
    canvas.text(view.block, (356, 12), width=620)
    for (lane, count), right in zip(view.strokes.items(), (1120, 1260)):
        words = f"{lane.capitalize()} {count}"
        canvas.text(words, (right, 12), STRONG, LANE_COLOURS[lane], "right")
    canvas.text(view.stream, (20, 40), NOTE, DIM, width=1000)
    if view.simulated:
        canvas.text("SIMULATED EEG", (1260, 40), NOTE, GOLD, "right")


def _polyline(canvas: Canvas, x: Floats, y: Floats, colour: Colour, line: float = 1) -> None:
    canvas.lines(list(zip(x.tolist(), y.tolist())), colour, line)


def _draw_traces(canvas: Canvas, box: Box, view: MonitorView) -> None:
    canvas.panel(box)
    left, top, width, height = box[0] + 122, box[1] + 20, box[2] - 230, box[3] - 52
    right, bottom, reach = left + width, top + height, height / len(view.traces) / 2
    colour: Colour
    for kind, ago, lane in view.marks:
        if ago <= view.trace_seconds:
            x, colour = right - width * ago / view.trace_seconds, LANE_COLOURS[lane]
            if kind == "stroke":
                canvas.lines([(x, top), (x, bottom)], colour)
            else:
                canvas.polygon([(x - 7, top - 13), (x + 7, top - 13), (x, top)], colour)
    for row, trace in enumerate(view.traces):
        middle, colour = top + reach * (2 * row + 1), electrode_colour(trace.name, view.faults)
        level = NOTE.top_for(middle)
        if trace.name == view.chosen:
            canvas.box((box[0] + 8, middle - 14, 108, 28), EDGE, 6)
        if trace.is_pinned:
            canvas.ellipse((box[0] + 18, middle), (3, 3), WHITE)
        name = trace.name + " !" * (trace.name in view.faults)
        canvas.text(name, (box[0] + 28, level), NOTE, colour, width=88)
        swing = (trace.microvolts / trace.scale).clip(-1, 1)
        across = right - width * trace.seconds_ago / view.trace_seconds
        _polyline(canvas, across, middle - reach * swing, colour)
        canvas.lines([(right + 10, middle - reach / 2), (right + 10, middle + reach / 2)], DIM, 2)
        canvas.text(f"{trace.scale:g} µV", (right + 18, level), NOTE, DIM)
    words = (
        f"Last {view.trace_seconds:g} s, EEG {view.reference}. Lines: strokes. Arrows: decisions."
    )
    canvas.text(words, (box[0] + _PADDING, bottom + 8), NOTE, DIM)
    for lane, x in zip(Lane, (right, right + 44)):
        canvas.text(lane, (x, bottom + 8), NOTE, LANE_COLOURS[lane])


def _draw_head(canvas: Canvas, box: Box, view: MonitorView) -> None:
    canvas.panel(box)
    left, top, width = box[0] + _PADDING, box[1] + _PADDING, box[2] - 2 * _PADDING
    if view.problem:
        canvas.text(view.problem, (left, top), colour=BAD, width=width, wrap=True, most_lines=12)
        return
    draw_head_map(canvas, (left, top, width, box[3] - 54), view.places, view.faults)
    kind = view.faults.get(view.chosen) or next(iter(view.faults.values()), None)
    words, colour = (FAULTS[kind].cure, FAULTS[kind].colour) if kind else ("No faults", GOOD)
    canvas.text(words, (left + width / 2, box[1] + box[3] - 28), NOTE, colour, "centre", width)


def _draw_chart(
    canvas: Canvas,
    box: Box,
    title: str,
    x_ticks: Sequence[tuple[float, str]],
    y_range: tuple[float, float],
    curves: Sequence[tuple[Curve, Colour]],
) -> None:
    """A panel with curves. Its width runs from the first tick to the last."""
    canvas.panel(box)
    canvas.text(title, (box[0] + _PADDING, box[1] + 12), NOTE, width=box[2] - 2 * _PADDING)
    left, top, width, height = box[0] + 56, box[1] + 44, box[2] - 92, box[3] - 78
    (first, _), (last, _), (low, high) = x_ticks[0], x_ticks[-1], y_range
    for value, words in x_ticks:
        x = left + width * (value - first) / (last - first)
        canvas.lines([(x, top), (x, top + height)], EDGE)
        canvas.text(words, (x, top + height + 10), NOTE, DIM, "centre")
    for value in (low, 0, high):
        y = top + height * (high - value) / (high - low)
        canvas.lines([(left, y), (left + width, y)], EDGE)
        canvas.text(f"{value:g}", (left - 8, NOTE.top_for(y)), NOTE, DIM, "right")
    for (across, up), colour in curves:
        heights = top + height * (high - up.clip(low, high)) / (high - low)
        _polyline(canvas, left + width * (across - first) / (last - first), heights, colour, 2)


def _draw_spectrum(canvas: Canvas, box: Box, view: MonitorView) -> None:
    ticks = [(0, "0"), (10, "10"), (30, "30"), (50, "50"), (70, "70 Hz")]
    curve = view.spectrum, electrode_colour(view.chosen, view.faults)
    _draw_chart(canvas, box, f"Spectrum of {view.chosen}, dB", ticks, _SPECTRUM_DECIBELS, [curve])


def _draw_average(canvas: Canvas, box: Box, view: MonitorView) -> None:
    first, last = view.average_seconds
    ticks = [(first, f"{first:g}"), (first / 2, f"{first / 2:g}"), (0, "0"), (last, f"{last:g} s")]
    largest = max([1.0, *(float(np.abs(up).max()) for _, up in view.averages.values())])
    reach = 5 * math.ceil(largest / 5)
    curves = [(curve, LANE_COLOURS[lane]) for lane, curve in view.averages.items()]
    _draw_chart(canvas, box, f"{view.average_title}, µV", ticks, (-reach, reach), curves)
    for (lane, count), inset in zip(view.averaged.items(), (84, _PADDING)):
        at = box[0] + box[2] - inset, box[1] + 12
        canvas.text(f"{lane[0].upper()} {count}", at, NOTE, LANE_COLOURS[lane], "right")


def _draw_alerts(canvas: Canvas, box: Box, view: MonitorView) -> None:
    holding = sum(holds for _, _, holds in view.alerts)
    canvas.panel(box, BAD if holding else EDGE)
    left, top, width = box[0] + _PADDING, box[1] + 12, box[2] - 2 * _PADDING
    title = f"Alerts: {holding} now" if holding else "No alerts now"
    top += canvas.text(title, (left, top), STRONG, BAD if holding else GOOD) - 2
    for ago, words, holds in view.alerts[:_ALERT_LINES]:
        when = f"{max(ago, 0):.0f} s ago" if ago < 60 else f"{ago // 60:.0f} min ago"
        words += "" if holds else " (over)"
        canvas.text(words, (left, top), NOTE, WHITE if holds else DIM, width=width - 104)
        top += canvas.text(when, (left + width, top), NOTE, DIM, "right") - 1


def _draw_note(canvas: Canvas, box: Box, view: MonitorView) -> None:
    canvas.panel(box, GOLD if view.typed else EDGE)
    level, room = NOTE.top_for(box[1] + box[3] / 2), box[2] - 2 * _PADDING
    words = view.typed[-120:] + "|" if view.typed else "Type a note for the recording"
    while canvas.measure(words, NOTE)[0] > room:  # the end of a long note stays in sight
        words = words[4:]
    canvas.text(words, (box[0] + _PADDING, level), NOTE, WHITE if view.typed else DIM)
    left, colour = box[0] + box[2] + _PADDING, {None: DIM, True: GOOD, False: BAD}[view.note_kept]
    canvas.text(view.note_outcome, (left, level), NOTE, colour, width=WIDTH - 16 - left)
