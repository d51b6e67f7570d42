"""Draw docs/method.png: a stroke's potential, and how the decoder makes a hit of it.

A simulated player is calibrated, and then plays one new song. Every curve and mark comes from the
simulator, the decoder and the game's judge.
"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from robustness import CALIBRATION, played, trained

from brainsonfire._base import Floats
from brainsonfire.charts import Note
from brainsonfire.config import load_defaults
from brainsonfire.decoding import Decision, FittedModel, SignalChain, decode_recording
from brainsonfire.decoding.signal import FAST_RATE_HZ, FRAME_RATE_HZ, through_frontend
from brainsonfire.eeg import Recording, Role, names
from brainsonfire.events import Hit, Lane
from brainsonfire.game import judge
from brainsonfire.simulation import SimulatedPerson

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "method.png"
SETTINGS = load_defaults()
COLOURS = {Lane.LEFT: "#d9640f", Lane.RIGHT: "#1479c4"}  # as in the report
INK, SHADE = "#333333", "#e9e9e9"
EPOCH_SECONDS = (-1.0, 0.5)
SONG, TAKE = "mu-groove", 10  # a take that calibration does not use
SHOWN_SECONDS = (11.3, 19.7)  # a stretch with hits, misses and a stray


def stroke_epochs(songs: list[Recording], lane: Lane) -> Floats:
    """(strokes, samples, 2): microvolts at C3 and C4 around each stroke of one hand.

    They are referenced to the average of all electrodes, and start from zero.
    """
    start, stop = (round(seconds * FAST_RATE_HZ) for seconds in EPOCH_SECONDS)
    epochs = []
    for song in songs:
        electrodes = names(song.channels, Role.EEG)
        eeg = through_frontend(song, electrodes)
        eeg = eeg - eeg.mean(axis=1, keepdims=True)
        shown = eeg[:, [electrodes.index("C3"), electrodes.index("C4")]]
        for stroke in song.movements:
            at = round(stroke.time * FAST_RATE_HZ)
            if stroke.lane == lane and at + start >= 0:
                epoch = shown[at + start : at + stop]
                epochs.append(epoch - epoch[: FAST_RATE_HZ // 4].mean(axis=0))
    return np.array(epochs)


def draw_potential(axes: Axes, epochs: Floats, lane: Lane) -> None:
    average = epochs.mean(axis=0)
    times_ms = 1000 * (EPOCH_SECONDS[0] + np.arange(len(average)) / FAST_RATE_HZ)
    window_ms = SETTINGS.decoder.window_start_ms, SETTINGS.decoder.window_end_ms
    axes.axvspan(*window_ms, color=SHADE)
    caption = f"the decoder's window, {window_ms[1] - window_ms[0]:.0f} ms"
    axes.text(
        sum(window_ms) / 2, 0.92, caption, ha="center", transform=axes.get_xaxis_transform(), size=9
    )
    axes.axvline(0, color=INK, lw=0.8)
    axes.plot(times_ms, average[:, 0], color=COLOURS[lane], label="C3, left side of the head")
    axes.plot(times_ms, average[:, 1], "--", color=COLOURS[lane], label="C4, right side")
    axes.set_xlabel("Milliseconds from the stroke")
    axes.set_title(f"{lane.capitalize()} hand: average of {len(epochs)} strokes", size=10)
    axes.margins(x=0, y=0.2)
    axes.legend(loc="lower left", frameon=False, fontsize=9)


def draw_scores(
    movement: Axes, hand: Axes, model: FittedModel, song: Recording, decisions: list[Decision]
) -> None:
    """Draw both scores, with a dot on each at the frame in which a stroke was detected."""
    signal = through_frontend(song, model.card.eeg + model.card.eog)
    scores = SignalChain(model.baseline, model.scorer).push(signal)
    times = np.arange(len(scores)) / FRAME_RATE_HZ
    shown = (times >= SHOWN_SECONDS[0]) & (times <= SHOWN_SECONDS[1])
    for column, axes in enumerate((movement, hand)):
        axes.plot(times[shown], scores[shown, column], color=INK, lw=1)
        for decision in decisions:
            frame = round(decision.newest * FRAME_RATE_HZ)
            if decision.lane and shown[frame]:
                axes.plot(times[frame], scores[frame, column], "o", color=COLOURS[decision.lane])
        axes.margins(y=0.12)
    movement.axhline(model.card.threshold, color=INK, ls=":", lw=1)
    hand.axhline(0, color=INK, ls=":", lw=1)
    movement.set_ylabel("Movement score")
    hand.set_ylabel("Hand score")
    for axes, level, words in (
        (movement, model.card.threshold, "threshold"),
        (hand, 0, "right above,\nleft below"),
    ):
        axes.text(1.01, level, words, va="center", size=9, transform=axes.get_yaxis_transform())


def draw_game(axes: Axes, notes: list[Note], decisions: list[Decision]) -> None:
    """Draw each note as wide as its hit window, with the detections and the judge's ruling."""
    rows = {Lane.LEFT: 0, Lane.RIGHT: 1}
    reach = SETTINGS.game.hit_window_ms / 1000
    hits = [Hit(decision.time, decision.lane) for decision in decisions if decision.lane]

    def label(event: Note | Hit, words: str) -> None:
        if SHOWN_SECONDS[0] < event.time < SHOWN_SECONDS[1]:
            axes.text(event.time, rows[event.lane] + 0.38, words, ha="center", size=9)

    for note in notes:
        start = note.time - reach
        axes.barh(rows[note.lane], 2 * reach, 0.6, start, color=COLOURS[note.lane], alpha=0.3)
        label(note, "hit" if judge([note], hits, reach).hits else "missed")
    for hit in hits:
        axes.plot(hit.time, rows[hit.lane], "o", color=COLOURS[hit.lane])
        if not judge(notes, [hit], reach).hits:
            label(hit, "stray")
    tally = judge(notes, hits, reach)
    whole = (
        f"the whole song has {tally.hits} hits of {tally.notes} notes, and {tally.strays} strays"
    )
    axes.set_yticks(list(rows.values()), [f"{lane.capitalize()} lane" for lane in rows])
    axes.set(xlim=SHOWN_SECONDS, ylim=(-0.5, 1.8), xlabel=f"Seconds ({whole})")


def draw() -> Figure:
    player = SimulatedPerson()
    calibration = [played(song, take, player)[1] for take, song in enumerate(CALIBRATION)]
    model = trained(player)
    notes, song = played(SONG, TAKE, player)
    decisions = list(decode_recording(model, song))

    figure = Figure((9, 8.4), layout="constrained")
    figure.suptitle("From a stroke to a hit (simulated EEG, one player)", weight="bold")
    rows = figure.add_gridspec(2, 1, height_ratios=(2, 3))
    above, below = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    above.suptitle("1. Before a stroke, the voltage falls, most on the side opposite the hand")
    by_hand = above.subplots(1, 2, sharey=True)
    for axes, lane in zip(by_hand, COLOURS):
        draw_potential(axes, stroke_epochs(calibration, lane), lane)
    by_hand[0].set_ylabel("Microvolts")

    movement, hand, game = below.subplots(3, 1, sharex=True, height_ratios=(3, 3, 2))
    draw_scores(movement, hand, model, song, decisions)
    draw_game(game, notes, decisions)
    movement.set_title("2. In a new song, a peak above the threshold is a detection (dot)")
    hand.set_title("3. The hand score at that moment says left or right")
    game.set_title("4. A detection within a note's hit window (box) is a hit")
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    return figure


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    draw().savefig(PICTURE, dpi=110)
