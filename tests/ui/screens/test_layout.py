"""Every screen is readable with ordinary and with the longest content. All figures are made up."""

from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from layout import WINDOW_WIDTHS, frames_of

from brainsonfire.eeg import BIOSEMI_CAPS, Channel, Role, flat_positions, motor_warning
from brainsonfire.events import Hit, Lane
from brainsonfire.flows.calibration._block_review import Findings, review_of
from brainsonfire.game import Replay
from brainsonfire.inputs import DecoderResult, KeyboardInput
from brainsonfire.outcome import Outcome
from brainsonfire.ui import screens
from brainsonfire.ui.drawing import FAULTS, styles
from brainsonfire.ui.screens import Offer, ResultsView, SignalView, TrialCue, TrialView
from brainsonfire.verdict import Verdict
from brainsonfire.wording import counts_in_words

CAP_64 = list(BIOSEMI_CAPS[64])
CAP_8 = ["Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"]
MANY_FAULTS = dict(zip(CAP_64[::2], list(FAULTS) * 7))
LONG_ERROR = f"/home/{'laboratory/' * 12}notes.mid cannot be read.\n" + "This says why. " * 14
LANES = list(Lane)


def replay(n_notes, late=0.02, **changes):
    rng = np.random.default_rng(0)
    notes = [(1 + 0.5 * n, LANES[n % 2]) for n in range(n_notes)]
    hits = [(time + rng.normal(late, 0.04), lane) for time, lane in notes]
    fields = {"song": "Spark", "artist": "", "difficulty": "medium", "song_path": ""}
    fields |= {"played_at": "", "simulated": False, "finished": True, "hit_window_ms": 125}
    fields |= {"input": "keyboard", "assisted": False, "notes": notes, "hits": hits}
    return Replay(**fields | changes)


def decoder_result(count):
    strokes = [Hit(1 + 0.5 * n, LANES[n % 3 % 2]) for n in range(count)]
    outcomes = (["hit"] * 5 + ["wrong hand", "false alarm"]) * count
    return DecoderResult(
        Outcome(count, count / 7 / 12.3, outcomes[:count], delays=[0.123]),
        Outcome.of_rates(70, 0.71, 0.1, 4.0, 0.118),
        3,
        count / 2 + 2,
        [stroke.time for stroke in strokes],
        strokes,
        strokes,
    )


def results(*views):
    options = ["Continue", "Play again"] + ["Correct by +120 ms"] * (len(views) == 1)
    return lambda app: screens.show_ending(app.window, views, options)


BY_EEG = {"input": "eeg", "assisted": True, "signals": "all", "player": "P01+P02"}
DUEL = replay(60, **BY_EEG, opponent=replay(60, 0.1, input="socket"))
NEWS = "The model stays. " + "This says what the fit found. " * 5

PLAYABLE = replace(
    Verdict(1400, 2, 0.8, 0.8, 0.61, 0.05, 3.2, True, True, [(350, 0.7), (1400, 0.8)], 0.1),
    trade_off=[(0, 0.2), (4, 0.62), (12, 0.75)],
    signals="brain",
    listens_to={"C3": 1.0, "Cz": 0.6, "C4": 0.9},
)
DOUBTFUL = replace(
    PLAYABLE,
    doubts=[
        "The jaw's muscles could explain this: from the temples alone, a classifier tells "
        "movement from rest 88% of the time (motor strip: 85%)."
    ]
    * 4,
    set_aside=["Slow waves at the back of the head.", "Band power at the sides of the head."],
    advice=[
        "Keep the eyes on the middle, between the lanes.",
        "Keep the head still, drum softly from the wrists, and fasten the cables.",
        "Relax the neck and the jaw.",
    ],
    all_signals_hit_rate=0.93,
    artefact_at={"P9": 1.0, "Oz": 0.7},
)
BLOCK = [
    "Hits recorded: 140 (70 left, 70 right) for 140 notes.",
    "Samples lost: 1200, in 3 breaks.",
    f"Bad channels (32): {', '.join(f'{name} (railed)' for name in CAP_64[:12])}.",
    counts_in_words(decoder_result(140).measured),
]


def review(verdict, cap=CAP_64, faults=MANY_FAULTS):
    signal = SimpleNamespace(channels=[Channel(name, name, Role.EEG) for name in cap], breaks=[])
    details = [*verdict.answer_in_words(), *verdict.details_in_words()] if verdict else BLOCK
    notes = Counter({Lane.LEFT: 70, Lane.RIGHT: 70})
    found = None if verdict else Findings(Counter({Lane.LEFT: 9}), notes, faults, 1200, 3)
    shown = review_of("Song 2 of 6", signal, faults, verdict, details, found)
    return lambda app: screens.show_review(app.window, shown, ["Play now", "Keep", "Redo", "Stop"])


def signal_check(cap, faults, status="", healthy=True, warning=None):
    traces = dict(zip(cap, np.random.default_rng(0).normal(0, 20, (len(cap), 256))))
    title = f"BioSemi: {len(cap)} EEG channels at 2048 Hz." + " A remark on it." * 8 * bool(warning)
    view = SignalView(title, flat_positions(cap), faults, traces, status, healthy, warning)
    return lambda app: screens.check_signal(app.window, lambda: view)


def trial(view):
    return lambda app: screens.run_trial(app.window, view, until=1e12, update=lambda: None)


MELODY = TrialView("Your melody", "Move your toes to go up; relax to go down.", scale=[*"CDEFGABC"])
OFFERS = [
    Offer("Drum pads", "This says why there are none. " * 7, available=False),
    Offer("EEG: BioSemi ActiveTwo (laboratory-2)", "64 channels at 2048 Hz"),
    *(Offer(f"P{n:02}'s model", "Playable. 61% of strokes hit") for n in range(12)),
]
STREAMS = ["BioSemi ActiveTwo (laboratory-2)", "OpenBCI", "Unicorn", "Look again", "Stop"]
KIT = SimpleNamespace(name="Drum kit MIDI 1", plugged_in=True, strikes=list)
OFFSET = "Largest offset: -262 mV at FC5. Aim for under 25."
STALLED = "The stream 'BioSemi ActiveTwo (laboratory-2)' has stalled. Check the amplifier. " * 2

# By name: the screen, and the keys that lead through it.
SCREENS = {
    "error": (lambda app: screens.ask(app.window, "That did not work", [LONG_ERROR], ["Back"]), []),
    "streams": (lambda app: screens.ask(app.window, "Which stream?", STREAMS, STREAMS), []),
    "offers": (lambda app: screens.pick_offer(app.window, "Whose model?", OFFERS), ["up"]),
    "keyboard": (results(ResultsView(replay(1200), 123456)), []),
    "no hits": (results(ResultsView(replay(20, hits=[]))), []),
    "eeg": (
        results(ResultsView(replay(140, **BY_EEG), 900, decoder_result(140), lambda: NEWS)),
        [],
    ),
    "duel": (results(*(ResultsView(one, 100) for one in DUEL.players())), []),
    "playable": (review(PLAYABLE, CAP_8, {}), ["d"]),
    "faulty": (review(PLAYABLE), []),
    "doubtful": (review(DOUBTFUL), ["d", "return", "return"]),
    "all signals": (review(replace(DOUBTFUL, signals="all", listens_to={}, artefact_at={})), []),
    "no verdict": (review(None), []),
    "8 good": (signal_check(CAP_8, {}), []),
    "64 faulty": (signal_check(CAP_64, MANY_FAULTS, OFFSET), []),
    "64 warned": (signal_check(CAP_64, {"FC3": "noisy"}, OFFSET, True, STALLED), []),
    "8 railed": (signal_check(CAP_8, dict.fromkeys(CAP_8, "railed")), []),
    "stalled": (signal_check(["Ch1", "Ch2"], {}, STALLED, False, motor_warning(["Ch1"])), []),
    "settings": (screens.show_settings, ["down"] * 9),
    "tapping": (lambda app: screens.calibrate_latency(app, KeyboardInput()), ["return"]),
    "pads": (lambda app: screens.calibrate_pads(app, KIT), []),
    "cue": (trial(TrialView("", "Trial 1 of 20", TrialCue("Imagine moving your toes", True))), []),
    "evidence": (trial(replace(MELODY, evidence=[(0, 0), (0.2, 0.3), (0.5, 0.8)])), []),
    "power": (trial(replace(MELODY, power=list(np.sin(np.arange(300) / 9)), problem=STALLED)), []),
}


@pytest.mark.parametrize("width", WINDOW_WIDTHS)
@pytest.mark.parametrize("name", SCREENS)
def test_no_text_overlaps_is_cut_or_is_too_small(name, width):
    screen, keys = SCREENS[name]
    frames = frames_of(screen, width, keys)
    assert [frame.faults() for frame in frames] == [[]] * (len(keys) + 1)


def test_the_check_finds_each_kind_of_fault():
    def badly_drawn(app):
        canvas = app.window.canvas
        canvas.text("small", (100, 100), styles.Style(13))
        canvas.text("beyond", (1250, 100))
        canvas.panel((100, 200, 50, 50))
        canvas.text("sticking out", (110, 210))
        canvas.text("shortened", (100, 300), width=60)
        canvas.text("one", (100, 400))
        canvas.text("two", (120, 410))
        app.window.next_frame()

    (frame,) = frames_of(badly_drawn)
    kinds = [fault.partition(":")[0] for fault in frame.faults()]
    assert kinds == ["too small", "off the screen", "across a panel's edge", "cut", "overlap"]


def test_the_pages_of_details_leave_nothing_out_and_lead_back():
    *pages, back = frames_of(review(DOUBTFUL), keys=["d", "return", "return", "return"])[1:]
    shown = " ".join(page.words for page in pages)
    for line in ["Trial accuracy", *DOUBTFUL.answer_in_words(), *DOUBTFUL.details_in_words()]:
        assert line.strip() in shown
    assert DOUBTFUL.headline in back.words


def test_a_long_list_scrolls_to_the_chosen_offer():
    first, last = frames_of(SCREENS["offers"][0], keys=["up"], crowded=False)
    assert "P11" not in first.words and "more below" in first.words
    assert "P11" in last.words and "more above" in last.words


def test_a_message_too_long_for_the_screen_is_cut_and_keeps_its_last_paragraph():
    lines = ["Endless. " * 300, "The cure."]
    (frame,) = frames_of(lambda app: screens.ask(app.window, "Sorry", lines, ["Back"]))
    assert frame.faults(may_cut=["Endless"]) == []
    assert "The cure." in frame.words
